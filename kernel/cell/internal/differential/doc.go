// Package differential tests cells against compiled Go, on random programs.
//
//	go test ./kernel/cell/internal/differential -programs 2000 -timeout 0
package differential
