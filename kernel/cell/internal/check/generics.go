package check

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"slices"

	"hindcast/kernel/cell/internal/identity"
)

// SourcePrefix starts the path of a package that holds the source of another's generic functions.
const SourcePrefix = "source:"

// useGenericSources redirects calls of generic library functions, which exist
// in no compiled form, to sources from which lowering can make specialised copies.
func (s *Scope) useGenericSources(unit *Unit) error {
	for ident := range unit.Info.Instances {
		generic, ok := unit.Info.Uses[ident].(*types.Func)
		if !ok || identity.FromCell(generic) || generic.Pkg() == unit.Package || generic.Pkg() == s.prelude {
			continue
		}
		source, err := s.genericSource(generic.Pkg().Path())
		if err != nil {
			return err
		}
		if source == nil || source.Package.Scope().Lookup(generic.Name()) == nil {
			continue // lowering refuses it
		}
		unit.Info.Uses[ident] = source.Package.Scope().Lookup(generic.Name())
		if !slices.Contains(unit.Generics, source) {
			unit.Generics = append(unit.Generics, source)
		}
	}
	return nil
}

func (s *Scope) genericSource(path string) (*Unit, error) {
	if unit, ok := s.generics[path]; ok {
		return unit, nil
	}
	text := s.library.GenericSource(path)
	if text == "" {
		return nil, nil
	}
	file, err := parser.ParseFile(s.Files.Set, path, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, fmt.Errorf("the source of %s: %w", path, err)
	}
	unit := &Unit{File: file, Info: newInfo()}
	config := types.Config{Importer: s.library}
	if unit.Package, err = config.Check(SourcePrefix+path, s.Files.Set, []*ast.File{file}, unit.Info); err != nil {
		return nil, fmt.Errorf("the source of %s: %w", path, err)
	}
	unit.Imports = unit.Package.Imports()
	s.generics[path] = unit
	return unit, s.useGenericSources(unit)
}
