package mcp

// learnedMethods are the machine-learning methods in the conformance test.
var learnedMethods = []Method{}
