//go:build !purego

#include "textflag.h"

// SPLIT leaves the fraction of t in t and its whole part, as an exponent, in whole.
#define SPLIT(t, whole, poly) \
	VMAXPD  384(R8), t, t;        \
	VADDPD  352(R8), t, whole;    \
	VSUBPD  352(R8), whole, poly; \
	VSUBPD  poly, t, t;           \
	VPSLLQ  $52, whole, whole;    \
	VMOVUPD 320(R8), poly

// TERM is one step of Horner's rule on four registers.
#define TERM(offset, a, b, c, d) \
	VFMADD213PD offset(R8), a, Y12; \
	VFMADD213PD offset(R8), b, Y13; \
	VFMADD213PD offset(R8), c, Y14; \
	VFMADD213PD offset(R8), d, Y15

// ADD adds the weight, in Y8, times poly to four sums.
#define ADD(offset, poly) \
	VFMADD213PD offset(DI), Y8, poly; \
	VMOVUPD     poly, offset(DI)

// BUMPS adds weight·2^t for the sixteen powers t in a, b, c and d.
#define BUMPS(offset, a, b, c, d) \
	SPLIT(a, Y8, Y12); SPLIT(b, Y9, Y13); SPLIT(c, Y10, Y14); SPLIT(d, Y11, Y15);                       \
	TERM(288, a, b, c, d); TERM(256, a, b, c, d); TERM(224, a, b, c, d); TERM(192, a, b, c, d);         \
	TERM(160, a, b, c, d); TERM(128, a, b, c, d); TERM(96, a, b, c, d); TERM(64, a, b, c, d);           \
	TERM(32, a, b, c, d); TERM(0, a, b, c, d);                                                          \
	VPADDQ Y8, Y12, Y12; VPADDQ Y9, Y13, Y13; VPADDQ Y10, Y14, Y14; VPADDQ Y11, Y15, Y15;               \
	VBROADCASTSD (BX), Y8;                                                                              \
	ADD((offset+0), Y12); ADD((offset+32), Y13); ADD((offset+64), Y14); ADD((offset+96), Y15)

// func addTileAVX2(sums *[32]float64, tile, centres, weights []float64, constants *[13][4]float64)
TEXT ·addTileAVX2(SB), NOSPLIT, $0-88
	MOVQ sums+0(FP), DI
	MOVQ tile_base+8(FP), R9
	MOVQ tile_len+16(FP), R10
	LEAQ (R9)(R10*8), R10
	MOVQ centres_base+32(FP), SI
	MOVQ weights_base+56(FP), BX
	MOVQ weights_len+64(FP), CX
	MOVQ constants+80(FP), R8

centre:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	MOVQ   R9, AX

coordinate:
	VBROADCASTSD (SI), Y8
	VFMADD231PD  0(AX), Y8, Y0
	VFMADD231PD  32(AX), Y8, Y1
	VFMADD231PD  64(AX), Y8, Y2
	VFMADD231PD  96(AX), Y8, Y3
	VFMADD231PD  128(AX), Y8, Y4
	VFMADD231PD  160(AX), Y8, Y5
	VFMADD231PD  192(AX), Y8, Y6
	VFMADD231PD  224(AX), Y8, Y7
	ADDQ         $8, SI
	ADDQ         $256, AX
	CMPQ         AX, R10
	JB           coordinate

	BUMPS(0, Y0, Y1, Y2, Y3)
	BUMPS(128, Y4, Y5, Y6, Y7)
	ADDQ $8, BX
	DECQ CX
	JNZ  centre

	VZEROUPPER
	RET
