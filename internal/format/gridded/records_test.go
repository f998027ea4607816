package gridded

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
)

// A stack is a variable of 2 × 2 maps along time and expver.
type stack struct {
	def           netcdf.Def
	units         string
	times, bounds []float64
	values        []float64
}

func (s stack) read(t *testing.T, q Quantity, season Season) (*Climatology, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.nc")
	s.def.Dims = []string{"time", "expver", "lat", "lon"}
	axis := netcdf.Def{Name: "time", Dims: []string{"time"}, Units: s.units}
	if s.bounds != nil {
		axis.Attrs = netcdf.Attrs{netcdf.Text("bounds", "b")}
	}
	err := netcdf.WriteFile(path, netcdf.Schema{
		Dims: []netcdf.Dim{{Name: "time", Len: len(s.times)}, {Name: "expver", Len: len(s.values) / 4 / len(s.times)}, {Name: "lat", Len: 2}, {Name: "lon", Len: 2}},
		Vars: []netcdf.Def{axis, {Name: "b", Dims: []string{"time", "lat"}}, {Name: "lat", Dims: []string{"lat"}}, {Name: "lon", Dims: []string{"lon"}}, s.def},
	}, func(w *netcdf.Writer) {
		w.Put("time", s.times...)
		if s.bounds != nil {
			w.Put("b", s.bounds...)
		}
		w.Put("lat", 0, 5)
		w.Put("lon", 0, 5)
		w.Put(s.def.Name, s.values...)
	})
	if err != nil {
		t.Fatal(err)
	}
	d, err := Open([]string{path}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	return d.Read(q, Selection{Season: season, South: -90, North: 90})
}

func maps(values ...float64) (all []float64) {
	for _, x := range values {
		all = append(all, x, x, x, x)
	}
	return all
}

func TestRecordsFallInTheirMonths(t *testing.T) {
	u, nan := netcdf.Def{Name: "u10"}, math.NaN()
	for name, s := range map[string]stack{
		"packed origin": {u, "days since 20000301", []float64{0, 122}, nil, maps(3, 7)},
		"zone":          {u, "hours since 1999-12-31 18:00:00 -06:00", []float64{1440, 4368}, nil, maps(3, 7)},
		"nanoseconds":   {u, "nanoseconds since 1970-01-01", []float64{9518688e11, 9624096e11}, nil, maps(3, 7)},
		"absolute":      {u, "month as %Y%m.%f", []float64{200003, 200007}, nil, maps(3, 7)},
		"no units":      {u, "", []float64{20000301, 20000701}, nil, maps(3, 7)},
		"climatology":   {u, "days since 1991-01-01", []float64{10667, 10789}, []float64{59, 10683, 181, 10805}, maps(3, 7)},
		"expver":        {u, "days since 2000-03-01", []float64{0, 122}, nil, maps(3, nan, nan, 7)},
	} {
		c, err := s.read(t, U, Season{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
		if err != nil || !slices.Equal(c.Months, Season{3, 7}) || !slices.Equal(slices.Concat(c.Means...), maps(3, 7)) {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
}

func TestMeanOfASeasonServesOnlyThatSeason(t *testing.T) {
	winter := stack{netcdf.Def{Name: "u10"}, "day as %Y%m%d.%f", []float64{20200116}, []float64{19901201, 20200301}, maps(4)}
	if c, err := winter.read(t, U, Season{12, 1, 2}); err != nil || c.Notes != nil || math.Abs(c.Mean().Values[0]-4) > 1e-12 {
		t.Errorf("%+v, %v", c, err)
	}
	if _, err := winter.read(t, U, Season{1}); !fault.IsInput(err) || !strings.Contains(err.Error(), "only the mean of Dec to Feb") {
		t.Error(err)
	}
}

func TestSingleRecordWithNoTime(t *testing.T) {
	c, err := stack{netcdf.Def{Name: "u10"}, "", []float64{0}, nil, maps(4)}.read(t, U, Season{7})
	if err != nil || c.Means[0][0] != 4 || !strings.Contains(c.Notes[0], "taken as the mean for Jul") {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestMasks(t *testing.T) {
	text := func(name, value string) netcdf.Attrs { return netcdf.Attrs{netcdf.Text(name, value)} }
	flags := func(kind, meanings string, values ...float64) netcdf.Attrs {
		return append(text("flag_meanings", meanings), netcdf.Number(kind, netcdf.Byte, values...))
	}
	for _, c := range []struct {
		def    netcdf.Def
		values []float64 // sea, sea, land, and land or ice
		note   string
	}{
		{netcdf.Def{Name: "lsm", Units: "(0 - 1)"}, []float64{0, 0, 1, 1}, ""},
		{netcdf.Def{Name: "sftlf"}, []float64{0, 0, 100, 100}, ""},
		{netcdf.Def{Name: "land"}, []float64{0, 0, 1, 4}, "0 is taken as sea"},
		{netcdf.Def{Name: "LSMASK", Attrs: text("code_table", "0=ocean, 1=land, 2=lake, 3=small island")}, []float64{0, 0, 1, 3}, ""},
		{netcdf.Def{Name: "XLAND", Attrs: text("description", "LAND MASK (1 FOR LAND, 2 FOR WATER)")}, []float64{2, 2, 1, 1}, ""},
		{netcdf.Def{Name: "lsm", Attrs: text("comment", "land: 0, sea: 1")}, []float64{1, 1, 0, 0}, ""},
		{netcdf.Def{Name: "wet", Attrs: text("standard_name", "sea_binary_mask")}, []float64{1, 1, 0, 0}, ""},
		{netcdf.Def{Name: "kind", Attrs: flags("flag_values", "land open_sea sea_ice", 0, 1, 2)}, []float64{1, 1, 0, 2}, ""},
		{netcdf.Def{Name: "mask", Attrs: flags("flag_masks", "water land lake sea_ice", 1, 2, 4, 8)}, []float64{1, 1, 2, 9}, ""},
	} {
		got, err := stack{c.def, "", []float64{0}, nil, c.values}.read(t, Land, nil)
		if err != nil || !slices.Equal(got.Means[0], []float64{0, 0, 1, 1}) || (got.Notes == nil) != (c.note == "") || !strings.Contains(strings.Join(got.Notes, ""), c.note) {
			t.Errorf("%+v: %+v, %v", c.def, got, err)
		}
	}
	if _, err := (stack{netcdf.Def{Name: "land"}, "", []float64{0}, nil, []float64{1, 1, 2, 2}}).read(t, Land, nil); !fault.IsInput(err) {
		t.Errorf("codes 1 and 2 with no meanings gave %v", err)
	}
}
