package main

import (
	"go/constant"
	"go/token"
	"go/types"
)

// The archives describe the first platform, whichever one the generator runs on.
// Between them, these cover each system and each architecture that is supported.
var platforms = []platform{{"linux", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}}

// A variation names the members of a package that are not the same everywhere.
type variation struct {
	absent    map[string]bool // on some platform
	constants map[string]bool // whose values differ
}

func comparePlatforms(reference *loader, paths []string) (map[string]*variation, error) {
	varying := map[string]*variation{}
	for _, path := range paths {
		varying[path] = &variation{absent: map[string]bool{}, constants: map[string]bool{}}
	}
	for _, target := range platforms[1:] {
		other, err := newLoader(target, paths)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			here, err := reference.load(path)
			if err != nil {
				return nil, err
			}
			there, err := other.load(path)
			if err != nil {
				return nil, err
			}
			varying[path].add(here.types.Scope(), there.types.Scope())
		}
	}
	return varying, nil
}

func (v *variation) add(here, there *types.Scope) {
	for _, name := range here.Names() {
		if !token.IsExported(name) {
			continue
		}
		switch twin := there.Lookup(name).(type) {
		case nil:
			v.absent[name] = true
		case *types.Const:
			if constant.Compare(here.Lookup(name).(*types.Const).Val(), token.NEQ, twin.Val()) {
				v.constants[name] = true
			}
		}
	}
}
