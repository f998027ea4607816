package dates

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"tradewind/internal/format/netcdf"
)

// Of returns the units of a time variable.
func Of(v *netcdf.Var) (Units, error) {
	return Parse(v.Units(), v.Attrs.Text("calendar"))
}

// Period is the run of months that a record stands for.
type Period struct {
	First  time.Month
	Months int
}

// Month returns the period's month i, counted from 0.
func (p Period) Month(i int) time.Month { return (p.First+time.Month(i)-1)%12 + 1 }

// ErrUndated is the error for a time axis whose one record has no time.
var ErrUndated = errors.New("the record has no time")

// Periods returns the months of each record of a time axis in f. Bounds have the first
// say, since some models stamp a mean with its end. An axis whose units give
// no dates may hold yyyymmdd, yyyymm or, if it is named so, the numbers of months.
func Periods(f *netcdf.File, v *netcdf.Var) ([]Period, error) {
	times, err := v.Read()
	if err != nil {
		return nil, err
	}
	periods, err := periodsOf(f, v, times)
	// For no time, CDO writes an absolute time of 0.
	if err != nil && len(times) == 1 && (math.IsNaN(times[0]) || !Dated(v.Units()) || times[0] == 0 && strings.Contains(v.Units(), "%")) {
		return nil, ErrUndated
	}
	return periods, err
}

func periodsOf(f *netcdf.File, v *netcdf.Var, times []float64) ([]Period, error) {
	periods := make([]Period, len(times))
	if !Dated(v.Units()) {
		named := strings.Contains(strings.ToLower(v.Name+v.Units()), "month")
		for i, x := range times {
			switch {
			case x > 1e7 && x < 3e7:
				x = math.Mod(math.Floor(x/100), 100)
			case x > 1.8e5 && x < 2.2e5 && (named || v.Units() == "" && v.Name == "date" || strings.EqualFold(v.Units(), "yyyymm")):
				x = math.Mod(x, 100)
			case !named:
				x = 0
			}
			if !(x >= 1 && x < 13) {
				return nil, fmt.Errorf("cannot tell the month of %g in units of %q", times[i], v.Units())
			}
			periods[i] = Period{time.Month(x), 1}
		}
		return periods, nil
	}
	u, err := Of(v)
	if err != nil {
		return nil, err
	}
	bounds, boundsUnits, err := boundsOf(f, v, u, len(times))
	if err != nil {
		return nil, err
	}
	for i, x := range times {
		stamp, err := u.date(x)
		if err != nil {
			return nil, err
		}
		periods[i] = Period{time.Month(stamp.month), 1}
		if bounds == nil || math.IsNaN(bounds[2*i]+bounds[2*i+1]) {
			continue
		}
		from, errFrom := boundsUnits.date(min(bounds[2*i], bounds[2*i+1]))
		to, errTo := boundsUnits.date(max(bounds[2*i], bounds[2*i+1]))
		if err := errors.Join(errFrom, errTo); err != nil {
			return nil, fmt.Errorf("in its bounds, %w", err)
		}
		periods[i] = u.calendar.period(stamp, from, to)
	}
	return periods, nil
}

// boundsOf returns two bounds for each of n records, or nil.
func boundsOf(f *netcdf.File, v *netcdf.Var, u Units, n int) ([]float64, Units, error) {
	for _, attribute := range []string{"climatology", "bounds"} {
		b, err := f.Var(v.Attrs.Text(attribute))
		if err != nil {
			continue // cutting out a variable often leaves the bounds behind
		}
		bounds, err := b.Read()
		if err != nil || len(bounds) != 2*n {
			return nil, u, err
		}
		if Dated(b.Units()) {
			u, err = Parse(b.Units(), v.Attrs.Text("calendar"))
		}
		return bounds, u, err
	}
	return nil, u, nil
}

// period returns the months between two bounds. Bounds over a year apart are climatological
// (CF section 7.4): in each year the record runs from the day of the first to that of the second.
func (c calendar) period(stamp, from, to date) Period {
	const year, month = 366 * day, 45 * day // no shorter than any, and between one and two
	if c.between(from, to) > year {
		// Bounds on the same day of the year take in whole years, unless they are the first and
		// last of the stamps that were averaged, as CDO writes them.
		stamped := stamp == from || stamp == to
		to.year = from.year
		if length := c.between(from, to); length < -day || length <= 0 && !stamped {
			to.year++
		}
	}
	length := c.between(from, to)
	if length < month {
		return Period{time.Month(c.after(from, length/2).month), 1}
	}
	first, last := c.after(from, day), c.after(to, -day)
	return Period{time.Month(first.month), min(12, 12*(last.year-first.year)+last.month-first.month+1)}
}
