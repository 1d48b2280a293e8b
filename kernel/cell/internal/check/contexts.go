package check

import (
	"go/ast"
	"go/types"
)

// supplyContexts gives the running cell's context to calls that leave theirs out.
func (p *plan) supplyContexts(unit *Unit) (mended bool) {
	for node := range ast.Preorder(p.file) {
		if call, ok := node.(*ast.CallExpr); ok && lacksContext(unit.Info, call) {
			call.Args = append([]ast.Expr{p.intrinsic(Context, call.Lparen)}, call.Args...)
			mended = true
		}
	}
	return mended
}

func lacksContext(info *types.Info, call *ast.CallExpr) bool {
	signature := signatureOf(info, call)
	if signature == nil || signature.Params().Len() == 0 {
		return false
	}
	wanted, ok := types.Unalias(signature.Params().At(0).Type()).(*types.Named)
	if !ok || wanted.Obj().Name() != "Context" || wanted.Obj().Pkg().Path() != "context" {
		return false
	}
	if len(call.Args) == 0 {
		return true
	}
	if intrinsicCalled(call.Args[0]) == Context {
		return false
	}

	oneShort := !signature.Variadic() && len(call.Args) == signature.Params().Len()-1
	switch first := info.TypeOf(call.Args[0]).(type) {
	case *types.Tuple:
		return first.Len() > 0 && !types.AssignableTo(first.At(0).Type(), wanted)
	case *types.Basic:
		if first.Kind() == types.UntypedNil || first.Kind() == types.Invalid {
			return oneShort
		}
		return true
	case nil:
		return oneShort
	default:
		return !types.AssignableTo(first, wanted)
	}
}

// signatureOf returns the signature of the function that call calls, or nil for a conversion or built-in.
func signatureOf(info *types.Info, call *ast.CallExpr) *types.Signature {
	if fun := info.Types[call.Fun]; fun.IsValue() {
		signature, _ := fun.Type.Underlying().(*types.Signature)
		return signature
	}
	return nil
}
