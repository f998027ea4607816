package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tradewind/internal/fault"
)

// tree makes a folder of files, each of which holds its own name.
func tree(t *testing.T, mode os.FileMode, names ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(name), mode); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestArchiveHoldsTheFilesWhoeverPacksIt(t *testing.T) {
	pack := func(text, executable os.FileMode) []byte {
		files := contents{"run": filepath.Join(tree(t, executable, "run"), "run")}
		if err := files.add("docs", tree(t, text, "a.md", "b/c.png")); err != nil {
			t.Fatal(err)
		}
		archive, err := files.pack("top")
		if err != nil {
			t.Fatal(err)
		}
		return archive
	}
	archive := pack(0o400, 0o700)
	if !bytes.Equal(archive, pack(0o664, 0o775)) {
		t.Error("the archive depends on the files' place, date or permissions")
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		t.Fatal(err)
	}
	reader := tar.NewReader(unzipped)
	for _, want := range []struct {
		name, text string
		mode       int64
	}{{"top/docs/a.md", "a.md", 0o644}, {"top/docs/b/c.png", "b/c.png", 0o644}, {"top/run", "run", 0o755}} {
		header, err := reader.Next()
		if err != nil {
			t.Fatal(err)
		}
		if text, _ := io.ReadAll(reader); header.Name != want.name || header.Mode != want.mode || string(text) != want.text {
			t.Errorf("%s, mode %o, holds %q; want %v", header.Name, header.Mode, text, want)
		}
	}
}

func TestTermsComeFromThePackageAndTheFoldersAboveIt(t *testing.T) {
	dir := tree(t, 0o644, "COPYING", "licenses/ftl.txt", "license.go", "README", "font/LICENSE-SIL", "unused/LICENSE")
	files := contents{}
	if err := files.addTerms(module{Path: "m", Dir: dir}, filepath.Join(dir, "font")); err != nil {
		t.Fatal(err)
	}
	want := []string{"licenses/m/COPYING", "licenses/m/font/LICENSE-SIL", "licenses/m/licenses/ftl.txt"}
	if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	dir = tree(t, 0o644, "README", "AUTHORS")
	if err := files.addTerms(module{Path: "bare", Dir: dir}, dir); err == nil || !strings.Contains(err.Error(), "bare has no licence") {
		t.Errorf("a module without a licence gives %v", err)
	}
}

func TestEveryLinkedModuleHasItsLicence(t *testing.T) {
	files, err := platform("darwin/arm64").licences("tradewind/cmd/tradewind")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"go/LICENSE", "github.com/BurntSushi/toml/COPYING", "github.com/spf13/pflag/LICENSE"} {
		if files["licenses/"+name] == "" {
			t.Errorf("%s is missing", name)
		}
	}
	if files["licenses/github.com/mmcloughlin/avo/LICENSE"] != "" {
		t.Error("avo is listed, though only the generator links it")
	}
}

func TestBadRequestsWriteNothing(t *testing.T) {
	for _, c := range []struct{ number, platform, message string }{
		{"../1.0.0", "linux/amd64", "must look like"},
		{"1.0.0", "windows/amd64", "is not one of"},
		{"1.0.0-rc1", "linux/amd64", "top of a clone"},
	} {
		dir := filepath.Join(t.TempDir(), "dist")
		err := release(dir, c.number, []string{c.platform})
		if _, absent := os.Stat(dir); !fault.IsInput(err) || !strings.Contains(err.Error(), c.message) || absent == nil {
			t.Errorf("%v: %v", c, err)
		}
	}
}
