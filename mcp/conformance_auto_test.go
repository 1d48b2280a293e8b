package mcp

// autoMethods are the forms of Auto in the conformance test.
var autoMethods = []Method{Auto{}, Auto{TrustReferences: true, CopyDirection: true}}
