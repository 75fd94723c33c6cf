#include "textflag.h"

// A panel's column is three vectors, 96 bytes.
#define LOAD(at, base, p, q, r) \
	VMOVUPD at+0(base), p; VMOVUPD at+32(base), q; VMOVUPD at+64(base), r
#define STORE(at, base, p, q, r) \
	VMOVUPD p, at+0(base); VMOVUPD q, at+32(base); VMOVUPD r, at+64(base)

// Takes the column in Y12-Y14, times the scalar at(DX), from the column p, q, r.
#define SUBTRACT(at, p, q, r) \
	VBROADCASTSD at(DX), Y15; \
	VFNMADD231PD Y12, Y15, p; VFNMADD231PD Y13, Y15, q; VFNMADD231PD Y14, Y15, r

TEXT ·subtractProductAVX(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ depth+24(FP), CX
	LOAD(0, DI, Y0, Y1, Y2)
	LOAD(96, DI, Y3, Y4, Y5)
	LOAD(192, DI, Y6, Y7, Y8)
	LOAD(288, DI, Y9, Y10, Y11)

next:
	LOAD(0, SI, Y12, Y13, Y14)
	SUBTRACT(0, Y0, Y1, Y2)
	SUBTRACT(8, Y3, Y4, Y5)
	SUBTRACT(16, Y6, Y7, Y8)
	SUBTRACT(24, Y9, Y10, Y11)
	ADDQ $96, SI
	ADDQ $96, DX
	DECQ CX
	JNE  next
	STORE(0, DI, Y0, Y1, Y2)
	STORE(96, DI, Y3, Y4, Y5)
	STORE(192, DI, Y6, Y7, Y8)
	STORE(288, DI, Y9, Y10, Y11)
	VZEROUPPER
	RET

TEXT ·subtractPanelTimesAVX(SB), NOSPLIT, $0-32
	MOVQ y+0(FP), DI
	MOVQ panel+8(FP), SI
	MOVQ x+16(FP), DX
	MOVQ n+24(FP), CX
	LOAD(0, DI, Y0, Y1, Y2)

next:
	LOAD(0, SI, Y12, Y13, Y14)
	SUBTRACT(0, Y0, Y1, Y2)
	ADDQ $96, SI
	ADDQ $8, DX
	DECQ CX
	JNE  next
	STORE(0, DI, Y0, Y1, Y2)
	VZEROUPPER
	RET

TEXT ·subtractTransposeTimesAVX(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ panel+8(FP), SI
	MOVQ y+16(FP), DX
	MOVQ n+24(FP), CX
	LOAD(0, DX, Y12, Y13, Y14)

next:
	VMULPD       (SI), Y12, Y0
	VFMADD231PD  32(SI), Y13, Y0
	VFMADD231PD  64(SI), Y14, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VMOVSD       (DI), X1
	VSUBSD       X0, X1, X1
	VMOVSD       X1, (DI)
	ADDQ         $96, SI
	ADDQ         $8, DI
	DECQ         CX
	JNE          next
	VZEROUPPER
	RET
