// Package differential tests cells against compiled Go, on random programs, and against a
// model of the rules for declaring again, on random sessions.
//
//	go test ./kernel/cell/internal/differential -programs 2000 -sessions 500 -timeout 0
package differential
