// Package reflect stands in for the standard package's generic functions.
package reflect

import "reflect"

func TypeFor[T any]() reflect.Type {
	var pointer *T
	return reflect.TypeOf(pointer).Elem()
}

func TypeAssert[T any](v reflect.Value) (T, bool) {
	value, ok := v.Interface().(T)
	return value, ok
}
