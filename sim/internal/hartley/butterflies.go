package hartley

import "tradewind/internal/simd"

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

//tradewind:vectorize
//tradewind:prefetch 4
func radix4(y, x, w Pair, count, run int) {
	far := count * run
	for p := range count {
		in, out := p*run, 4*p*run
		for i := range run {
			ar, ai := x.A[i+in], x.B[i+in]
			br, bi := x.A[i+in+far], x.B[i+in+far]
			cr, ci := x.A[i+in+2*far], x.B[i+in+2*far]
			dr, di := x.A[i+in+3*far], x.B[i+in+3*far]
			y.A[i+out], y.B[i+out] = (ar+cr)+(br+dr), (ai+ci)+(bi+di)
			y.A[i+out+run], y.B[i+out+run] = turn((ar-cr)+(bi-di), (ai-ci)-(br-dr), w, 4*p+1)
			y.A[i+out+2*run], y.B[i+out+2*run] = turn((ar+cr)-(br+dr), (ai+ci)-(bi+di), w, 4*p+2)
			y.A[i+out+3*run], y.B[i+out+3*run] = turn((ar-cr)-(bi-di), (ai-ci)+(br-dr), w, 4*p+3)
		}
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

// separate turns the Fourier transform z of A + iB into twice the Hartley
// transforms of A and B, for wavenumbers ±1 to ±count of n.
//
//tradewind:vectorize
func separate(h, z Pair, n, count, lines int) {
	for j := range count {
		plus, minus := (1+j)*lines, (n-1-j)*lines
		for i := range lines {
			sumR, sumI := z.A[i+plus]+z.A[i+minus], z.B[i+plus]+z.B[i+minus]
			gapR, gapI := z.A[i+plus]-z.A[i+minus], z.B[i+plus]-z.B[i+minus]
			h.A[i+plus], h.B[i+plus] = sumR-gapI, sumI+gapR
			h.A[i+minus], h.B[i+minus] = sumR+gapI, sumI-gapR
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
