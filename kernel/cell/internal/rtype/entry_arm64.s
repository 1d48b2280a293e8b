#include "textflag.h"

// A stub puts its closure in the context register and jumps to the closure's
// code, leaving the arguments where the caller put them.
#define STUB(n) PCALIGN $32; MOVD ·closures+(8*(n))(SB), R26; MOVD (R26), R16; JMP (R16)

#define STUBS4(n) STUB(n); STUB(n+1); STUB(n+2); STUB(n+3)
#define STUBS16(n) STUBS4(n); STUBS4(n+4); STUBS4(n+8); STUBS4(n+12)
#define STUBS64(n) STUBS16(n); STUBS16(n+16); STUBS16(n+32); STUBS16(n+48)
#define STUBS256(n) STUBS64(n); STUBS64(n+64); STUBS64(n+128); STUBS64(n+192)
#define STUBS1024(n) STUBS256(n); STUBS256(n+256); STUBS256(n+512); STUBS256(n+768)
#define STUBS4096(n) STUBS1024(n); STUBS1024(n+1024); STUBS1024(n+2048); STUBS1024(n+3072)

TEXT ·stubs(SB), NOSPLIT|NOFRAME, $0-0
	STUBS4096(0)
	STUBS4096(4096)
	STUBS4096(8192)
	STUBS4096(12288)

TEXT ·firstStub(SB), NOSPLIT, $0-8
	MOVD $·stubs(SB), R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVD g, ret+0(FP)
	RET

TEXT ·StackInUse(SB), NOSPLIT, $0-8
	MOVD 8(g), R0 // a goroutine's record starts with the bounds of its stack
	MOVD RSP, R1
	SUB  R1, R0
	MOVD R0, ret+0(FP)
	RET
