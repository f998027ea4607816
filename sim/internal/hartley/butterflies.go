package hartley

import "tradewind/internal/kernel/simd"

// Each kernel does count butterflies on runs of values, from x into y, with A as
// the real part and B as the imaginary. Butterfly p reads runs p, p+count, ...
// and writes runs p*radix, p*radix+1, ...

// turn multiplies re + i im by twiddle factor j.
func turn(re, im float32, w Pair, j int) (float32, float32) {
	return simd.MulAdd(re, w.A[j], im*-w.B[j]), simd.MulAdd(re, w.B[j], im*w.A[j])
}

//tradewind:vectorize
func radix2(y, x, w Pair, count, run int) {
	far := count * run
	for p := range count {
		in, out := p*run, 2*p*run
		for i := range run {
			ar, ai := x.A[i+in], x.B[i+in]
			br, bi := x.A[i+in+far], x.B[i+in+far]
			y.A[i+out], y.B[i+out] = ar+br, ai+bi
			y.A[i+out+run], y.B[i+out+run] = turn(ar-br, ai-bi, w, 2*p+1)
		}
	}
}

//tradewind:vectorize
func radix3(y, x, w Pair, count, run int) {
	const sin = 0.8660254037844386 // of 2π/3
	far := count * run
	for p := range count {
		in, out := p*run, 3*p*run
		for i := range run {
			ar, ai := x.A[i+in], x.B[i+in]
			br, bi := x.A[i+in+far], x.B[i+in+far]
			cr, ci := x.A[i+in+2*far], x.B[i+in+2*far]
			evenR, evenI := ar-0.5*(br+cr), ai-0.5*(bi+ci)
			oddR, oddI := sin*(bi-ci), sin*(cr-br)
			y.A[i+out], y.B[i+out] = ar+(br+cr), ai+(bi+ci)
			y.A[i+out+run], y.B[i+out+run] = turn(evenR+oddR, evenI+oddI, w, 3*p+1)
			y.A[i+out+2*run], y.B[i+out+2*run] = turn(evenR-oddR, evenI-oddI, w, 3*p+2)
		}
	}
}

// quartet is four complex values.
type quartet struct{ re, im [4]float32 }

// transform4 returns the Fourier transform of x's values at i and at three steps of far from it.
func transform4(x *Pair, i, far int) quartet {
	ar, ai := x.A[i], x.B[i]
	br, bi := x.A[i+far], x.B[i+far]
	cr, ci := x.A[i+2*far], x.B[i+2*far]
	dr, di := x.A[i+3*far], x.B[i+3*far]
	return quartet{
		[4]float32{(ar + cr) + (br + dr), (ar - cr) + (bi - di), (ar + cr) - (br + dr), (ar - cr) - (bi - di)},
		[4]float32{(ai + ci) + (bi + di), (ai - ci) - (br - dr), (ai + ci) - (bi + di), (ai - ci) + (br - dr)},
	}
}

//tradewind:vectorize
//tradewind:prefetch 3
func radix4(y, x, w Pair, count, run int) {
	for p := range count {
		out := 4 * p * run
		for i := range run {
			z := transform4(&x, i+p*run, count*run)
			y.A[i+out], y.B[i+out] = z.re[0], z.im[0]
			for j := 1; j < 4; j++ {
				y.A[i+out+j*run], y.B[i+out+j*run] = turn(z.re[j], z.im[j], w, 4*p+j)
			}
		}
	}
}

// finish4 is a last stage of radix 4, which has no twiddle factors, and separate, in one. It
// does butterflies 1 to count of the n/4, each with the one that holds the opposite wavenumbers.
//
//tradewind:vectorize
//tradewind:prefetch 4
func finish4(h, x Pair, quarter, count, lines int) {
	far := quarter * lines
	for p := range count {
		plus, minus := (1+p)*lines, (quarter-1-p)*lines
		for i := range lines {
			a, b := transform4(&x, i+plus, far), transform4(&x, i+minus, far)
			for j := range 4 {
				split(&h, i+plus+j*far, i+minus+(3-j)*far, a.re[j], a.im[j], b.re[3-j], b.im[3-j])
			}
		}
	}
}

// finishFirst is finish4 for butterfly 0, which is its own opposite.
//
//tradewind:vectorize
func finishFirst(h, x Pair, far, lines int) {
	for i := range lines {
		z := transform4(&x, i, far)
		h.A[i], h.B[i], h.A[i+2*far], h.B[i+2*far] = 2*z.re[0], 2*z.im[0], 2*z.re[2], 2*z.im[2]
		split(&h, i+far, i+3*far, z.re[1], z.im[1], z.re[3], z.im[3])
	}
}

// finishMiddle is finish4 for butterfly n/8, which is its own opposite too.
//
//tradewind:vectorize
func finishMiddle(h, x Pair, half, lines int) {
	for i := half; i < half+lines; i++ {
		z := transform4(&x, i, 2*half)
		split(&h, i, i+6*half, z.re[0], z.im[0], z.re[3], z.im[3])
		split(&h, i+2*half, i+4*half, z.re[1], z.im[1], z.re[2], z.im[2])
	}
}

//tradewind:vectorize
func radix5(y, x, w Pair, count, run int) {
	const (
		cos1, sin1 = 0.30901699437494745, 0.9510565162951535 // of 2π/5
		cos2, sin2 = -0.8090169943749475, 0.5877852522924731 // of 4π/5
	)
	far := count * run
	for p := range count {
		in, out := p*run, 5*p*run
		for i := range run {
			ar, ai := x.A[i+in], x.B[i+in]
			br, bi := x.A[i+in+far], x.B[i+in+far]
			cr, ci := x.A[i+in+2*far], x.B[i+in+2*far]
			dr, di := x.A[i+in+3*far], x.B[i+in+3*far]
			er, ei := x.A[i+in+4*far], x.B[i+in+4*far]
			even1R, even1I := ar+cos1*(br+er)+cos2*(cr+dr), ai+cos1*(bi+ei)+cos2*(ci+di)
			even2R, even2I := ar+cos2*(br+er)+cos1*(cr+dr), ai+cos2*(bi+ei)+cos1*(ci+di)
			odd1R, odd1I := sin1*(bi-ei)+sin2*(ci-di), sin1*(er-br)+sin2*(dr-cr)
			odd2R, odd2I := sin2*(bi-ei)-sin1*(ci-di), sin2*(er-br)-sin1*(dr-cr)
			y.A[i+out], y.B[i+out] = ar+(br+er)+(cr+dr), ai+(bi+ei)+(ci+di)
			y.A[i+out+run], y.B[i+out+run] = turn(even1R+odd1R, even1I+odd1I, w, 5*p+1)
			y.A[i+out+2*run], y.B[i+out+2*run] = turn(even2R+odd2R, even2I+odd2I, w, 5*p+2)
			y.A[i+out+3*run], y.B[i+out+3*run] = turn(even2R-odd2R, even2I-odd2I, w, 5*p+3)
			y.A[i+out+4*run], y.B[i+out+4*run] = turn(even1R-odd1R, even1I-odd1I, w, 5*p+4)
		}
	}
}

// split sets two opposite wavenumbers of h from the Fourier coefficients a and b that they have.
func split(h *Pair, plus, minus int, ar, ai, br, bi float32) {
	sumR, sumI, gapR, gapI := ar+br, ai+bi, ar-br, ai-bi
	h.A[plus], h.B[plus], h.A[minus], h.B[minus] = sumR-gapI, sumI+gapR, sumR+gapI, sumI-gapR
}

// separate turns the Fourier transform z of A + iB into twice the Hartley
// transforms of A and B, for wavenumbers ±1 to ±count of n.
//
//tradewind:vectorize
func separate(h, z Pair, n, count, lines int) {
	for j := range count {
		plus, minus := (1+j)*lines, (n-1-j)*lines
		for i := range lines {
			split(&h, i+plus, i+minus, z.A[i+plus], z.B[i+plus], z.A[i+minus], z.B[i+minus])
		}
	}
}

// double is separate for a wavenumber that is its own negative.
//
//tradewind:vectorize
func double(h, z Pair, at, lines int) {
	for i := range lines {
		h.A[i+at], h.B[i+at] = 2*z.A[i+at], 2*z.B[i+at]
	}
}
