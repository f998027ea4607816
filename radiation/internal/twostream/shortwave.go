package twostream

import "tradewind/internal/simd"

// The shortwave adds levels from the top down (Lacis and Hansen 1974), and then
// follows the reflected light back up. The rows of its stream describe all
// that lies above a face:
const (
	directRow  = iota // the beam, on the horizontal
	diffuseRow        // diffuse light that would come down over a black surface
	albedoRow         // reflectance, seen from below
	streamRows
)

// response is what one cell does to light.
type response struct {
	reflect, transmit         float32 // diffuse light
	beamUp, beamDown, through float32 // the beam: scattered up, scattered down, and untouched
}

// clearResponse scatters once, which is accurate because air scatters little in one level.
func clearResponse(absorption, rayleigh, secant float32) response {
	through, beamMean := attenuate((absorption + rayleigh) * secant)
	scattered := 0.5 * rayleigh * secant * beamMean
	transmit, mean := attenuate(2*absorption + 0.75*rayleigh)
	return response{0.75 * rayleigh * mean, transmit, scattered, scattered, through}
}

// cloudResponse solves the two-stream equations (Meador and Weaver 1980) with
// the coefficients of Zdunkowski et al. (1980). The γ are multiplied by the
// optical depth, and the solution is arranged to hold without absorption too.
func cloudResponse(absorption, scattering, g, mu, secant float32) response {
	gamma2 := 0.75 * scattering * (1 - g)
	gamma1 := gamma2 + 2*absorption
	gamma3 := 0.5 - 0.75*mu*g
	gamma4 := 1 - gamma3
	k2 := 2 * absorption * (gamma1 + gamma2)
	e, mean := attenuate(simd.Sqrt(k2))
	sinh := mean * (0.5 + 0.5*e) // exp(-k) sinh(k)/k
	norm := 1 / (0.5 + 0.5*e*e + gamma1*sinh)
	reflect, transmit := gamma2*sinh*norm, e*norm

	// The particular solution is singular where the beam fades as fast as diffuse light.
	path := (absorption + scattering) * secant
	if simd.Abs(path*path-k2) < 0.002*k2 {
		path *= 1.002
	}
	through, _ := attenuate(path)
	scale := scattering * secant / (path*path - k2)
	up := scale * (gamma3*path - (gamma1*gamma3 + gamma2*gamma4))
	down := -scale * (gamma4*path + (gamma1*gamma4 + gamma2*gamma3))
	beamUp := up - reflect*down - transmit*up*through
	beamDown := down*through - transmit*down - reflect*up*through
	return response{reflect, transmit, beamUp, beamDown, through}
}

// droplets returns the optical depths of absorption and scattering and the
// asymmetry factor, without the forward peak g² (Joseph et al. 1976).
func droplets(k Shortwave, liquid, r float32) (absorption, scattering, g float32) {
	perRadius := 1 / r
	depth := 1500 * liquid * perRadius * (1 + k.Mie*perRadius)
	absorption = depth * k.Coalbedo / (perRadius + (2*k.Coalbedo + 1/k.Saturation))
	g = 1 / (1 + k.Wide + k.Small*perRadius)
	return absorption, (depth - absorption) * (1 - g*g), g / (1 + g)
}

// add joins a cell to all that lies above it.
func add(c response, stream, link, total []float32, i, n int) {
	direct, diffuse, albedo := stream[i+directRow*n], stream[i+diffuseRow*n], stream[i+albedoRow*n]
	bounces := 1 / (1 - albedo*c.reflect)
	pass := c.transmit * bounces
	source := (c.reflect*diffuse + c.beamUp*direct) * bounces
	link[i+passRow*n] = pass
	link[i+sourceRow*n] = source
	link[i+mirrorRow*n] = albedo
	diffuse = simd.Max(tiny, c.beamDown*direct+c.transmit*(diffuse+albedo*source))
	direct = simd.Max(tiny, c.through*direct)
	stream[i+directRow*n] = direct
	stream[i+diffuseRow*n] = diffuse
	stream[i+albedoRow*n] = simd.Max(tiny, c.reflect+c.transmit*albedo*pass)
	total[i] += direct + diffuse
}

//tradewind:vectorize
func shortwaveTop(stream, total, sunlight []float32, sky Light) {
	n := len(total)
	for i := range total {
		direct, diffuse := sky.Direct*sunlight[i], sky.Diffuse*sunlight[i]
		stream[i+directRow*n] = direct
		stream[i+diffuseRow*n] = diffuse
		stream[i+albedoRow*n] = sky.Albedo
		total[i] += direct + diffuse
	}
}

// shortwaveClear carries sunlight down through levels without cloud.
//
//tradewind:vectorize
func shortwaveClear(w sweep, secant []float32, gas Gas, rayleigh float32) {
	n := w.n
	for level := w.top - 1; level >= w.bottom; level-- {
		stream, cells, link, total := w.stream, w.cells[level*cellRows*n:], w.links[level*linkRows*n:], w.down[level*n:]
		for i := range n {
			c := clearResponse(gasDepth(gas, cells, i, n), rayleigh*cells[i+massRow*n], secant[i])
			add(c, stream, link, total, i, n)
		}
	}
}

// shortwaveCloudy is shortwaveClear with droplets. It gives the same bits where there are none.
//
//tradewind:vectorize
func shortwaveCloudy(w sweep, secant []float32, k Shortwave) {
	n := w.n
	for level := w.top - 1; level >= w.bottom; level-- {
		stream, cells, link, total := w.stream, w.cells[level*cellRows*n:], w.links[level*linkRows*n:], w.down[level*n:]
		for i := range n {
			gas, rayleigh := gasDepth(k.Gas, cells, i, n), k.Rayleigh*cells[i+massRow*n]
			c := clearResponse(gas, rayleigh, secant[i])
			if liquid := cells[i+liquidRow*n]; liquid > 0 {
				absorption, scattering, g := droplets(k, liquid, cells[i+radiusRow*n])
				all := scattering + rayleigh + tiny
				c = cloudResponse(absorption+gas, all, g*scattering/all, 1/secant[i], secant[i])
			}
			add(c, stream, link, total, i, n)
		}
	}
}

// shortwaveSurface leaves the upward flux in the stream's first row.
//
//tradewind:vectorize
func shortwaveSurface(stream, totalUp, totalDown, albedo []float32) {
	n := len(totalUp)
	for i := range totalUp {
		mirror := stream[i+albedoRow*n]
		up := albedo[i] * (stream[i+directRow*n] + stream[i+diffuseRow*n]) / (1 - albedo[i]*mirror)
		stream[i] = up
		totalUp[i] += up
		totalDown[i] += mirror * up
	}
}

// shortwaveUp carries the upward flux through the levels, and adds what of it is sent down again.
//
//tradewind:vectorize
func shortwaveUp(w sweep) {
	n := w.n
	for level := w.bottom; level < w.top; level++ {
		stream, link, totalUp, totalDown := w.stream, w.links[level*linkRows*n:], w.up[(level+1)*n:], w.down[(level+1)*n:]
		for i := range n {
			up := simd.Max(tiny, link[i+passRow*n]*stream[i]+link[i+sourceRow*n])
			stream[i] = up
			totalUp[i] += up
			totalDown[i] += link[i+mirrorRow*n] * up
		}
	}
}
