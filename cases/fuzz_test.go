package cases

import (
	"flag"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tradewind/internal/fault"
	"tradewind/internal/format/setting"
)

// loadsOrRefuses is what holds for any input: a case that survives Format, or bad input.
func loadsOrRefuses(t testing.TB, path string, overrides ...string) {
	t.Helper()
	if c, err := Load(path, overrides...); err == nil {
		survivesFormat(t, c)
	} else if !fault.IsInput(err) {
		t.Errorf("not marked as bad input: %v", err)
	}
}

func FuzzCaseFile(f *testing.F) {
	for _, name := range []string{"BASE", "DRY", "GABLS1", "NOON"} {
		text, err := link{label: name}.read()
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text), "time.duration=1h")
	}
	f.Add(onHalf+"[[compare.ranges]]\nname = 'a'\ntime = [0, '1h']", "initial.u={z=[0,1],time=[0],values=[[1,2]]}")
	f.Fuzz(func(t *testing.T, text, override string) {
		if strings.Contains(text+override, "/dev") || strings.Contains(text+override, "/proc") {
			t.Skip("names a device")
		}
		loadsOrRefuses(t, write(t, text), override)
	})
}

func FuzzSounding(f *testing.F) {
	f.Add("z,p,T,rh,u,v\n0,1000,290,80,1,2\n900,900,285,NaN,1,2\n3000,700,275,20,1,2\n")
	f.Add("lat p theta q speed dir\n-8 1000 290 0.01 1 2\n-8 700 300 0.001 1 2\n4 1000 295 0.01 1 2\n4 700 300 0.001 1 2\n")
	f.Fuzz(func(t *testing.T, text string) { loadsOrRefuses(t, write(t, fromSounding, "s.txt", text)) })
}

func FuzzDEPHY(f *testing.F) {
	for _, d := range []*driverFile{onHeights(), onPressures()} {
		data, err := os.ReadFile(d.save(f))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, data string) { loadsOrRefuses(t, write(t, data)) })
}

// seeded makes a property test repeat itself, unless the command line gives a seed.
func seeded(t *testing.T, property func(*rapid.T)) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

func TestAnyOverrideLoadsOrIsRefused(t *testing.T) {
	values := rapid.OneOf(
		rapid.Map(rapid.Float64Range(0, 400), setting.FormatNumber), rapid.Map(rapid.Float64(), setting.FormatNumber),
		rapid.Map(rapid.String(), setting.Quote), rapid.String(),
		rapid.SampledFrom([]string{"none", "true", "[]", "{}", "[[]]", "{values=[[]]}", "{scale=1e308}", "{offset=0.1}", "0.0000001", `"a\uFEFFb"`}),
	)
	names := rapid.SampledFrom(append(newDraft().namesNear("tracers.x"), "tracers", "tracers.x"))
	seeded(t, func(r *rapid.T) {
		for range 3 {
			loadsOrRefuses(t, "GABLS1", names.Draw(r, "key")+"="+values.Draw(r, "value"))
		}
	})
}

func TestDamagedFilesLoadOrAreRefused(t *testing.T) {
	driver, err := os.ReadFile(onPressures().save(t))
	if err != nil {
		t.Fatal(err)
	}
	samples := rapid.SampledFrom([]string{Format(load(t, "GABLS1")), string(driver)})
	seeded(t, func(r *rapid.T) {
		data := []byte(samples.Draw(r, "file"))
		place := rapid.IntRange(0, len(data)-1)
		for range rapid.IntRange(1, 3).Draw(r, "changes") {
			data[len(data)-1-place.Draw(r, "place")] = rapid.Byte().Draw(r, "byte")
		}
		if rapid.IntRange(0, 4).Draw(r, "cut") == 4 {
			data = data[:place.Draw(r, "length")]
		}
		loadsOrRefuses(t, write(t, string(data)))
	})
}
