package check

import (
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

var errorType = types.Universe.Lookup("error").Type()

// dropErrors wraps the calls that leave out a trailing error: in Must where Go
// would refuse the extra value, and in Warn where Go would discard it.
func (p *plan) dropErrors(unit *Unit) (mended bool) {
	wrappers := map[ast.Node]ast.Node{}
	ast.PreorderStack(p.file, nil, func(node ast.Node, stack []ast.Node) bool {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			return true
		}
		results := resultsWithError(unit.Info, call)
		if results == nil {
			return true
		}
		var child ast.Node = call
		for _, parenthesised := stack[len(stack)-1].(*ast.ParenExpr); parenthesised; _, parenthesised = stack[len(stack)-1].(*ast.ParenExpr) {
			child, stack = stack[len(stack)-1], stack[:len(stack)-1]
		}
		if statement, ok := stack[len(stack)-1].(*ast.ExprStmt); ok {
			if statement != p.final && !printsToStdout(unit.Info, call) {
				wrappers[call] = p.wrap(Warn, call, results)
			}
		} else if results.Len() > 1 && valuesWanted(unit.Info, child, stack, results) == results.Len()-1 {
			wrappers[call] = p.wrap(Must, call, results)
		}
		return true
	})
	return p.replace(wrappers)
}

// resultsWithError returns the results of a call if the last is an error, or else nil.
func resultsWithError(info *types.Info, call *ast.CallExpr) *types.Tuple {
	signature, t := signatureOf(info, call), info.TypeOf(call)
	if signature == nil || !valid(t) {
		return nil
	}
	results, several := t.(*types.Tuple)
	if !several {
		results = types.NewTuple(types.NewParam(0, nil, "", t))
	}
	// An error from Must is a value that the call returned beside the one left out.
	if n := results.Len(); n == 0 || n > maxResults+1 || !types.Identical(results.At(n-1).Type(), errorType) || intrinsicCalled(call) != "" {
		return nil
	}
	return results
}

// valuesWanted returns how many values the place of a call takes, or 0 if that is not known yet.
func valuesWanted(info *types.Info, call ast.Node, stack []ast.Node, results *types.Tuple) int {
	only := func(list []ast.Expr) bool { return len(list) == 1 && list[0] == call }
	switch parent := stack[len(stack)-1].(type) {
	case *ast.GoStmt, *ast.DeferStmt:
		return results.Len()
	case *ast.AssignStmt:
		if only(parent.Rhs) {
			return len(parent.Lhs)
		}
	case *ast.ValueSpec:
		if only(parent.Values) {
			return len(parent.Names)
		}
	case *ast.ReturnStmt:
		if only(parent.Results) {
			return enclosingFunction(stack).Results.NumFields()
		}
	case *ast.CallExpr:
		if only(parent.Args) && !parent.Ellipsis.IsValid() {
			return argumentsWanted(info, parent, results)
		}
	}
	return 1
}

func enclosingFunction(stack []ast.Node) *ast.FuncType {
	for i := len(stack) - 1; ; i-- {
		switch function := stack[i].(type) {
		case *ast.FuncLit:
			return function.Type
		case *ast.FuncDecl:
			return function.Type
		}
	}
}

// argumentsWanted returns how many of the results f takes in f(g()).
func argumentsWanted(info *types.Info, call *ast.CallExpr, results *types.Tuple) int {
	all := results.Len()
	signature := signatureOf(info, call)
	switch fun := info.Types[call.Fun]; {
	case fun.IsType():
		return 1
	case fun.IsBuiltin():
		if name := types.ExprString(call.Fun); name == "print" || name == "println" || name == "append" && takesError(results.At(0).Type()) {
			return all
		}
		return all - 1
	case signature == nil:
		return 0
	case !signature.Variadic():
		return signature.Params().Len()
	}
	if params := signature.Params(); all == params.Len()-1 || takesError(params.At(params.Len()-1).Type()) {
		return all
	}
	return all - 1
}

// takesError reports whether t is a slice that an error can go into.
func takesError(t types.Type) bool {
	slice, ok := t.Underlying().(*types.Slice)
	return ok && types.AssignableTo(errorType, slice.Elem())
}

func printsToStdout(info *types.Info, call *ast.CallExpr) bool {
	callee, ok := typeutil.Callee(info, call).(*types.Func)
	return ok && strings.HasPrefix(callee.FullName(), "fmt.Print")
}
