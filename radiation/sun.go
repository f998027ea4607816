package radiation

import (
	"math"
	"time"
)

// SolarConstant is the sun's flux at one astronomical unit, in W m-2.
const SolarConstant = 1361.0

const degree = math.Pi / 180

// Sun is the sun as seen from the top of the atmosphere. Its zero value is night.
type Sun struct {
	Flux float64 // normal to the beam, W m-2
	Mu   float64 // cosine of the zenith angle; zero or less at night
}

// horizontal returns the flux on a horizontal plane, in W m-2.
func (s Sun) horizontal() float64 { return max(s.Flux, 0) * max(s.Mu, 0) }

// SunAt returns the sun at time t, for a latitude and longitude in degrees north and east.
func SunAt(t time.Time, lat, lon float64) Sun {
	flux, declination, hourAngle := ephemeris(t)
	steady, swing := zenithTerms(lat, declination)
	return Sun{flux, max(0, steady+swing*math.Cos(hourAngle+lon*degree))}
}

// DailyMeanSun returns a steady sun that gives the mean insolation of the day
// around t, at a latitude in degrees. Mu is the mean over the hours of daylight,
// and Flux is reduced by their share of the day.
func DailyMeanSun(t time.Time, lat float64) Sun {
	flux, declination, _ := ephemeris(t)
	steady, swing := zenithTerms(lat, declination)
	sunset := math.Acos(max(-1, min(1, -steady/swing)))
	if sunset == 0 {
		return Sun{}
	}
	return Sun{flux * sunset / math.Pi, steady + swing*math.Sin(sunset)/sunset}
}

// zenithTerms returns the parts of mu = steady + swing cos(hour angle).
func zenithTerms(lat, declination float64) (steady, swing float64) {
	return math.Sin(lat*degree) * math.Sin(declination), math.Cos(lat*degree) * math.Cos(declination)
}

// ephemeris returns the sun's flux, and its declination and Greenwich hour angle
// in radians, by the Astronomical Almanac's formulas of low precision (Michalsky 1988).
func ephemeris(t time.Time) (flux, declination, hourAngle float64) {
	const j2000 = 946728000 // 2000-01-01 12:00 UTC, in Unix time
	days := (float64(t.Unix()-j2000) + float64(t.Nanosecond())*1e-9) / 86400
	meanLongitude := (280.460 + 0.9856474*days) * degree
	anomaly := (357.528 + 0.9856003*days) * degree
	longitude := meanLongitude + (1.915*math.Sin(anomaly)+0.020*math.Sin(2*anomaly))*degree
	obliquity := (23.439 - 4e-7*days) * degree
	distance := 1.00014 - 0.01671*math.Cos(anomaly) - 0.00014*math.Cos(2*anomaly)
	ascension := math.Atan2(math.Cos(obliquity)*math.Sin(longitude), math.Cos(longitude))
	return SolarConstant / (distance * distance),
		math.Asin(math.Sin(obliquity) * math.Sin(longitude)),
		2*math.Pi*days + meanLongitude - ascension
}
