package dates

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tradewind/internal/format/netcdf"
)

// The seconds after 2000-03-01 are those that UDUNITS 2.2.28 gives.
func TestOrigins(t *testing.T) {
	start := time.Date(2000, 3, 1, 0, 0, 0, 0, time.UTC)
	for origin, want := range map[string]float64{
		"20000301": 0, "200003": 0, "2000-3": 0, "+2000-03-01": 0, "2000-03-01Z": 0, "2000": -60 * day,
		"20000301T06": 21600, "2000-03-01 6": 21600, "2000-03-01T06Z": 21600, "20000301T0630": 23400, "2000-03-01 0630": 23400,
		"20000301 063015.5": 23415.5, "2000-03-01 06:30:15 UTC": 23415, "2000-3-1 6:30:15 0:00": 23415, "2000-03-01 23:59:60": day,
		"2000-03-01 06:30:15 -6": 45015, "2000-03-01 06:30:15-06": 45015, "2000-03-01 06:30:15 -06:00": 45015,
		"2000-03-01 06:30:15 -630": 46815, "2000-03-01 06:30:15 +5:30": 3615, "2000-03-01 06:30:15 5:30": 3615,
		"1-1-1 00:00:0.0": -730181 * day, "0000-01-01": -730181 * day, "-4713-01-01 12:00": -2451604.5 * day,
	} {
		for _, word := range []string{" since ", "  SINCE ", " after ", " from ", " ref ", " @ "} {
			u, err := Parse("s"+word+origin, "")
			if got, _ := u.Since(start, 0); err != nil || got != want || !Dated("s"+word+origin) {
				t.Errorf("%q: %v s, %v; want %v", word+origin, got, err, want)
			}
		}
	}
}

func TestNothingIsReadInPart(t *testing.T) {
	for _, units := range []string{
		"days", "days since", "days since launch", "metres since 2000-01-01", "0 days since 2000-01-01", "days since 2000-13-01",
		"days since 2000-02-30", "days since 1582-10-10", "days since 2000-01-01 25:00", "days since 2000-01-01 06:61", "days since 2000-01-015",
		"days since 2000-01-01 06:00 local", "days since 2000-01-01 06:00 CST", "days since 2000-01-01 06:00 -6 or so",
		"days since 2000-01-01 -06:00", "days since 01-JAN-2000", "days since 31-12-1999", "days since 2000-01-01 06:00 PM", "day as %d%m%Y",
	} {
		if _, err := Parse(units, ""); err == nil || !strings.Contains(err.Error(), units) {
			t.Errorf("%q gave %v", units, err)
		}
	}
	if _, err := Parse("days since 2000-01-01", "martian"); err == nil || Dated("degrees from north") {
		t.Error("nonsense was taken for a time")
	}
}

// The dates of relative times are those that cftime gives, and the others CDO's.
func TestDates(t *testing.T) {
	for _, c := range []struct {
		units, calendar string
		x               float64
		want            string
	}{
		{"hours since 1-1-1 00:00:0.0", "", 17067072, "1948-01-01 00:00:00"},
		{"hours since 1-1-1 00:00:0.0", "proleptic_gregorian", 17067072, "1948-01-03 00:00:00"},
		{"days since 1800-01-01 00:00:0.0", "", -657073 + 59, "0001-03-01 00:00:00"},
		{"days since 1582-10-04", "standard", 1, "1582-10-15 00:00:00"},
		{"days since 1900-02-28", "julian", 2, "1900-03-01 00:00:00"},
		{"days since 1850-01-01", "noleap", 365*150 + 59, "2000-03-01 00:00:00"},
		{"days since 1850-01-01", "all_leap", 366*150 + 59.5, "2000-02-29 12:00:00"},
		{"days since 1850-1-1", "360_day", 360*150 + 60, "2000-03-01 00:00:00"},
		{"months since 1960-01-01", "360", 23.5, "1961-12-16 00:00:00"},
		{"nanoseconds since 1970-01-01", "proleptic_gregorian", 951868800000000000, "2000-03-01 00:00:00"},
		{"microseconds since 2000-03-01", "", 6e7, "2000-03-01 00:01:00"},
		{"ms since 2000-03-01", "", 6e4, "2000-03-01 00:01:00"},
		{"hours since 1999-12-31 18:00:00 -06:00", "", 1440, "2000-03-01 00:00:00"},
		{"day as %Y%m%d.%f", "", 20000229.75, "2000-02-29 18:00:00"},
		{"month as %Y%m.%f", "", 200007, "2000-07-01 00:00:00"},
	} {
		u, err := Parse(c.units, c.calendar)
		if got, bad := u.Time(c.x); err != nil || bad != nil || got.Format(time.DateTime) != c.want {
			t.Errorf("%+v: %v, %v, %v", c, got, err, bad)
		}
	}
}

func TestCalendarsCountEveryDayOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(-2e6, 2e6).Draw(t, "day")
		for c := standard; c <= thirtyDays; c++ {
			if d := c.date(n); c.number(d) != n || d.month < 1 || d.month > 12 || d.day < 1 || d.day > 31 {
				t.Fatalf("calendar %d: day %d is %v", c, n, d)
			}
		}
		if got, want := gregorian.date(gregorian.number(date{1970, 1, 1, 0})+n), dateOf(time.Unix(int64(n)*day, 0)); got != want {
			t.Fatalf("%v, want %v", got, want)
		}
	})
}

func periods(t *testing.T, units, attribute string, times, bounds []float64) ([]Period, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.nc")
	err := netcdf.WriteFile(path, netcdf.Schema{
		Dims: []netcdf.Dim{{Name: "n", Len: len(times)}, {Name: "two", Len: 2}},
		Vars: []netcdf.Def{{Name: "time", Dims: []string{"n"}, Units: units, Attrs: netcdf.Attrs{netcdf.Text(attribute, "b")}}, {Name: "b", Dims: []string{"n", "two"}}},
	}, func(w *netcdf.Writer) {
		w.Put("time", times...)
		if bounds != nil {
			w.Put("b", bounds...)
		}
	})
	f, openErr := netcdf.Open(path)
	if err = errors.Join(err, openErr); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	return Periods(f, f.Vars[0])
}

func TestPeriods(t *testing.T) {
	for name, c := range map[string]struct {
		stamp, from, to float64
		want            Period
	}{
		"stamped with its end":      {20000201, 20000101, 20000201, Period{time.January, 1}},
		"thirty Januaries":          {20200116.5, 19910101, 20200201, Period{time.January, 1}},
		"thirty Decembers":          {20201216.5, 19911201, 20210101, Period{time.December, 1}},
		"from a leap year":          {20210215, 19920201, 20210301, Period{time.February, 1}},
		"bounds that are stamps":    {20200701, 19910701, 20200701, Period{time.July, 1}},
		"stamps in leap years":      {20200215.5, 19910215, 20200215.5, Period{time.February, 1}},
		"thirty winters":            {20200116, 19901201, 20200301, Period{time.December, 3}},
		"one summer":                {20000716, 20000601, 20000901, Period{time.June, 3}},
		"the mean of thirty years":  {20051231, 19910101, 20210101, Period{time.January, 12}},
		"the mean of one leap year": {20000702, 20000101, 20010101, Period{time.January, 12}},
	} {
		for _, attribute := range []string{"bounds", "climatology"} {
			got, err := periods(t, "day as %Y%m%d.%f", attribute, []float64{c.stamp}, []float64{c.from, c.to})
			if err != nil || !slices.Equal(got, []Period{c.want}) {
				t.Errorf("%s: %v, %v", name, got, err)
			}
		}
	}
	for units, x := range map[string]float64{"": 0, "day as %Y%m%d.%f": 0, "days since 2000-01-01": math.NaN()} {
		if _, err := periods(t, units, "other", []float64{x}, nil); !errors.Is(err, ErrUndated) {
			t.Errorf("one record in %q: %v", units, err)
		}
		if _, err := periods(t, units, "other", []float64{x, x}, nil); err == nil || errors.Is(err, ErrUndated) {
			t.Errorf("two records in %q: %v", units, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("hours since 1999-12-31 18:00:00 -06:00", "noleap", 1440.0)
	f.Add("3 months after 20000301T06Z", "", -7.5)
	f.Add("day as %Y%m%d.%f", "360_day", 20000230.5)
	f.Fuzz(func(t *testing.T, units, calendar string, x float64) {
		u, err := Parse(units, calendar)
		if err != nil {
			return
		}
		if _, err := Parse(units+" or so", calendar); err == nil {
			t.Errorf("the end of %q is ignored", units+" or so")
		}
		if d, err := u.date(x); err == nil && (!u.calendar.has(d) || !(d.seconds >= 0 && d.seconds < day)) {
			t.Errorf("%v %s is %+v", x, units, d)
		}
	})
}
