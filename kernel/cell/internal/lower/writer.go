package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"strings"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/check"
	"hindcast/kernel/cell/internal/identity"
	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/runtypes"
)

// writer writes one function.
type writer struct {
	*Program
	fn *ssa.Function

	declarations, statements strings.Builder
	symbols                  map[string]reflect.Value // what the text imports
	typeNames                map[reflect.Type]string
	zeroes                   map[reflect.Type]string
	constants                map[any]string
	globals                  map[*ssa.Global]string
	registers                int
	polls                    bool
	reflects                 bool

	values        map[ssa.Value]expr
	tuples        map[ssa.Value][]expr
	places        map[ssa.Value]expr // what an address points to, where no pointer need be made
	waiting       []ssa.Value        // values whose one use has not come yet
	skipped       map[ssa.Instruction]bool
	argumentLists map[ssa.Value][]ssa.Value
	checked       map[any]*ssa.BasicBlock // where a pointer or variable was last checked

	rank       map[*ssa.BasicBlock]int // in the text
	blockStart int
	block      *ssa.BasicBlock
	pos        token.Pos // the latest known
	marked     token.Pos // what frame.At holds, if that is known
}

func newWriter(p *Program, fn *ssa.Function) *writer {
	return &writer{
		Program: p, fn: fn, pos: fn.Pos(),
		symbols: map[string]reflect.Value{}, typeNames: map[reflect.Type]string{}, zeroes: map[reflect.Type]string{},
		constants: map[any]string{}, globals: map[*ssa.Global]string{},
		values: map[ssa.Value]expr{}, tuples: map[ssa.Value][]expr{}, places: map[ssa.Value]expr{},
		skipped: map[ssa.Instruction]bool{}, argumentLists: map[ssa.Value][]ssa.Value{}, checked: map[any]*ssa.BasicBlock{},
	}
}

var frameType = reflect.TypeFor[*machine.Frame]()

func (w *writer) body() *machine.Body {
	var params []string
	parameter := func(v ssa.Value) {
		w.values[v] = primary(w.newName())
		params = append(params, w.values[v].text+" "+w.typeName(w.plain(v.Type())))
	}
	for _, captured := range w.fn.FreeVars {
		parameter(captured)
	}
	for _, param := range w.fn.Params {
		parameter(param)
	}
	resultTypes := w.types.PlainAll(w.fn.Signature.Results())
	runtypes.LimitParams(len(params) + len(resultTypes) + 2)
	var results []string
	for _, t := range resultTypes {
		results = append(results, w.typeName(t))
	}
	if len(results) == 0 {
		results = list("bool")
	}
	w.blocks()

	name := nameOf(w.fn)
	statements, start := w.statements.String(), ""
	leaf := !strings.Contains(statements, frame.text)
	if !leaf {
		params = append(params, "frame "+w.typeName(frameType))
	}
	if w.polls {
		fmt.Fprintf(&w.declarations, "\tvar stop %s\n", w.typeName(reflect.TypeFor[*bool]()))
		start = "\tstop = frame.Stop\n"
	}
	// yaegi makes a function's variables when it is called, and again at each
	// declaration that it passes. Unlike Go it allows a jump over them.
	source := fmt.Sprintf("func F(%s) (%s) {\n\tgoto start\n%sstart:\n%s\tgoto block0\n%s}\n",
		strings.Join(params, ", "), strings.Join(results, ", "), &w.declarations, start, statements)
	w.batch.cell.sources[check.Plain(w.fn.Name())] = source
	wrapper := w.fn.Syntax() == nil
	return &machine.Body{
		Name: name, Leaf: leaf, Wrapper: wrapper, Hidden: wrapper || !fromCell(w.fn), Reflects: w.reflects,
		Results: resultTypes, Code: interpreted(w.machine, source, w.symbols),
	}
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

func fromCell(fn *ssa.Function) bool {
	object := outermost(fn).Object()
	return object != nil && identity.FromCell(object)
}

// nameOf returns what a call stack calls fn. The cell's own statements have no name.
func nameOf(fn *ssa.Function) string {
	switch {
	case fn.Parent() != nil && fn.Synthetic != "": // the body of a loop over a function
		return nameOf(fn.Parent())
	case fn.Parent() != nil:
		return "a function literal"
	case fn.Name() == check.Body || fn.Object() == nil:
		return ""
	case fn.Signature.Recv() != nil:
		receiver := types.TypeString(fn.Signature.Recv().Type(), func(*types.Package) string { return "" })
		return strings.TrimPrefix(receiver, "*") + "." + fn.Object().Name()
	}
	return check.Plain(fn.Object().Name())
}

// plain returns the type that yaegi gives to values of type t.
func (w *writer) plain(t types.Type) reflect.Type {
	if named, ok := t.(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "$ssa" {
		if named.Obj().Name() == "deferStack" {
			return frameType
		}
		return reflect.TypeFor[*iterator]()
	}
	if pointer, ok := t.(*types.Pointer); ok {
		return reflect.PointerTo(w.plain(pointer.Elem()))
	}
	return w.types.Plain(t)
}

func (w *writer) line(format string, args ...any) {
	fmt.Fprintf(&w.statements, "\t"+format+"\n", args...)
}

// instruction writes one instruction.
func (w *writer) instruction(instr ssa.Instruction) {
	if pos := instr.Pos(); pos.IsValid() {
		w.pos = pos
	}
	if w.skipped[instr] {
		return
	}
	switch in := instr.(type) {
	case *ssa.Phi, *ssa.DebugRef:
	case *ssa.Jump:
		w.jump(in)
	case *ssa.If:
		w.branch(in)
	case *ssa.Return:
		w.ret(in)
	case *ssa.BinOp:
		w.binary(in)
	case *ssa.UnOp:
		w.unary(in)
	case *ssa.Alloc:
		w.alloc(in)
	case *ssa.Store:
		w.store(in)
	case *ssa.FieldAddr:
		w.fieldAddress(in)
	case *ssa.Field:
		w.field(in)
	case *ssa.IndexAddr:
		w.indexAddress(in)
	case *ssa.Index:
		w.index(in)
	case *ssa.Convert:
		w.convert(in, in.X)
	case *ssa.ChangeType:
		w.changeType(in)
	case *ssa.SliceToArrayPointer:
		w.sliceToArrayPointer(in)
	case *ssa.MakeInterface:
		w.makeInterface(in)
	case *ssa.ChangeInterface:
		w.changeInterface(in, in.X)
	case *ssa.TypeAssert:
		w.typeAssert(in)
	case *ssa.MakeSlice:
		w.makeSlice(in)
	case *ssa.Slice:
		w.slice(in)
	case *ssa.MakeMap:
		w.makeMap(in)
	case *ssa.Lookup:
		w.lookup(in)
	case *ssa.MapUpdate:
		w.mapUpdate(in)
	case *ssa.Range:
		w.startRange(in)
	case *ssa.Next:
		w.next(in)
	case *ssa.MakeChan:
		w.makeChan(in)
	case *ssa.Send:
		w.send(in)
	case *ssa.Select:
		w.selectCase(in)
	case *ssa.MakeClosure:
		w.makeClosure(in)
	case *ssa.Call:
		w.call(in)
	case *ssa.Extract:
		w.values[in] = w.tuples[in.Tuple][in.Index]
	case *ssa.Go:
		w.later(&in.Call, frame, (*machine.Frame).Go)
	case *ssa.Defer:
		w.deferCall(in)
	case *ssa.RunDefers:
		w.effect(nil, w.symbol((*machine.Frame).RunDeferred), frame)
	case *ssa.Panic:
		w.effect(nil, w.symbol((*machine.Frame).Panic), frame, w.use(in.X))
	default:
		panic(fmt.Sprintf("cannot lower %T", instr))
	}
}
