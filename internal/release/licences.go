package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// The names under which modules keep their licence, and what a licence may refer to.
var (
	licenceName = regexp.MustCompile(`(?i)licen[cs]e|^copying`)
	annexName   = regexp.MustCompile(`(?i)^(notice|patents|authors)`)
)

// A linkedPackage is what "go list" says of a package.
type linkedPackage struct {
	Dir    string
	Root   string // of Go itself, for the standard library
	Module *module
}

type module struct {
	Path, Dir string
	Main      bool
}

// licences returns the terms of Go and of every module that is linked into a program.
func (p platform) licences(program string) (contents, error) {
	list, err := p.goTool("list", "-deps", "-json=Dir,Root,Module", program)
	if err != nil {
		return nil, err
	}
	files := contents{}
	for decoder := json.NewDecoder(bytes.NewReader(list)); decoder.More(); {
		var linked linkedPackage
		if err := decoder.Decode(&linked); err != nil {
			return nil, err
		}
		switch {
		case linked.Module == nil:
			err = files.addTerms(module{Path: "go", Dir: linked.Root}, linked.Root)
		case !linked.Module.Main:
			err = files.addTerms(*linked.Module, linked.Dir)
		}
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// addTerms enters the terms in dir and in each folder above it in its module,
// since a package may have its own, as fonts do.
func (c contents) addTerms(m module, dir string) error {
	found := false
	for ; strings.HasPrefix(dir, m.Dir); dir = filepath.Dir(dir) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			name := entry.Name()
			isLicence := licenceName.MatchString(name)
			if !isLicence && !annexName.MatchString(name) || filepath.Ext(name) == ".go" {
				continue
			}
			found = found || isLicence
			source := filepath.Join(dir, name)
			if err := c.add(path.Join("licenses", m.Path, filepath.ToSlash(strings.TrimPrefix(source, m.Dir))), source); err != nil {
				return err
			}
		}
	}
	if !found {
		return fmt.Errorf("%s has no licence file in %s", m.Path, m.Dir)
	}
	return nil
}
