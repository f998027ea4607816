package cases

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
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

var soundings = []string{
	"z p tp q u v\n1 2 1010\n-999 1000 298 9 1 1\n-999 700 310 2 1 1\n2 2 1010\n0 0 298 9 1 1\n3000 0 310 2 1 1\n",
	"1009 297 14\n200 297.5 13.5 -3 0\n3000 306 4 -3 0\n",
	"time (UTC-5),z (m asl),p,T (C),td (C),ws,wd\n2001-10-01 00:00,400,966,15,9,3,350\n2001-10-01 00:10,,700,0,-9,5,10\n",
	"#ZZM00012345 2001 10 01 00 2315    2 ncdc-gts ncdc-gts  130000  -590000\n21     0 101000B   50   250B  800 -9999    90    50 \n10 -9999  70000 -9999    90B-9999    50   100    80 \n",
	"z,p,T,rh,u,v\n0,1000,290,80,1,2\n900,900,285,NaN,1,2\n3000,700,275,20,1,2\n",
	"lat p theta q speed dir\n-8 1000 290 0.01 1 2\n-8 700 300 0.001 1 2\n4 1000 295 0.01 1 2\n4 700 300 0.001 1 2\n",
}

func FuzzSounding(f *testing.F) {
	for _, text := range soundings {
		f.Add(text)
	}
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

func TestDamagedSoundingsLoadOrAreRefused(t *testing.T) {
	path := write(t, bare+filesFor("s.txt", "initial.thl", "initial.rh", "initial.u", "relaxation.qt")+"initial.cloud = 'adiabatic'")
	seeded(t, func(r *rapid.T) {
		words := strings.SplitAfter(strings.ReplaceAll(rapid.SampledFrom(soundings).Draw(r, "file"), ",", ", "), " ")
		for range 2 {
			i := rapid.IntRange(0, len(words)-1).Draw(r, "word")
			old := strings.TrimRight(words[i], ", ")
			words[i] = fmt.Sprintf("%*s", len(old), rapid.SampledFrom([]string{"NaN", "-9999", "0", "1", "1000", "\n"}).Draw(r, "damage")) + words[i][len(old):]
		}
		if err := os.WriteFile(filepath.Join(filepath.Dir(path), "s.txt"), []byte(strings.Join(words, "")), 0o600); err != nil {
			t.Fatal(err)
		}
		loadsOrRefuses(t, path)
	})
}
