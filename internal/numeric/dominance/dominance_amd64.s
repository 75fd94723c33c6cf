#include "go_asm.h"
#include "textflag.h"

// The searches go down by whole vectors. R8 to R11 are the arrays, DI is the limit, and SI the lowest place to read.
// AX is the place of the present vector, and DX has a bit for each of its lanes that is wanted.

#define ARGUMENTS(lanes) \
	MOVQ l+0(FP), AX; MOVQ Labels_Cost(AX), R8; MOVQ Labels_First(AX), R9; MOVQ Labels_Second(AX), R10; \
	MOVQ Labels_Memory(AX), R11; MOVQ from+8(FP), SI; MOVQ to+16(FP), CX; MOVQ limit+24(FP), DI; \
	LEAQ -1(CX), AX; ANDQ $-lanes, AX; SUBQ AX, CX; MOVL $1, DX; SHLL CX, DX; DECL DX

// Takes in BX the lanes that match.
#define CONCLUDE(lanes) \
	ANDL DX, BX; JNE found; MOVL $255, DX; SUBQ $lanes, AX; CMPQ AX, SI; JGE vector; \
none: \
	MOVQ $-1, ret+32(FP); VZEROUPPER; RET; \
found: \
	BSRL BX, BX; ADDQ BX, AX; MOVQ AX, ret+32(FP); VZEROUPPER; RET

#define AT_LEAST $0x1d

TEXT ·lastAVX512(SB), NOSPLIT, $0-40
	ARGUMENTS(8)
	VBROADCASTSD Label_Cost(DI), Z0
	VBROADCASTSD Label_First(DI), Z1
	VBROADCASTSD Label_Second(DI), Z2
	VPBROADCASTQ Label_Memory(DI), Z3
	JMP          exactly

	// Most labels fail by their cost or their memory, so four vectors at a time are passed over by those alone.
vector:
	LEAQ      -24(AX), BX
	CMPQ      BX, SI
	JLT       exactly
	VPTESTNMQ (R11)(AX*8), Z3, K1
	VCMPPD    AT_LEAST, (R8)(AX*8), Z0, K1, K1
	VPTESTNMQ -64(R11)(AX*8), Z3, K2
	VCMPPD    AT_LEAST, -64(R8)(AX*8), Z0, K2, K2
	VPTESTNMQ -128(R11)(AX*8), Z3, K3
	VCMPPD    AT_LEAST, -128(R8)(AX*8), Z0, K3, K3
	VPTESTNMQ -192(R11)(AX*8), Z3, K4
	VCMPPD    AT_LEAST, -192(R8)(AX*8), Z0, K4, K4
	KORW      K1, K2, K2
	KORW      K3, K4, K4
	KORTESTW  K2, K4
	JNE       exactly
	SUBQ      $32, AX
	CMPQ      AX, SI
	JGE       vector
	JMP       none

exactly:
	VPTESTNMQ (R11)(AX*8), Z3, K1
	VCMPPD    AT_LEAST, (R8)(AX*8), Z0, K1, K1
	VCMPPD    AT_LEAST, (R9)(AX*8), Z1, K1, K1
	VCMPPD    AT_LEAST, (R10)(AX*8), Z2, K1, K1
	KMOVW     K1, BX
	CONCLUDE(8)

TEXT ·lastAVX2(SB), NOSPLIT, $0-40
	ARGUMENTS(4)
	VBROADCASTSD Label_Cost(DI), Y0
	VBROADCASTSD Label_First(DI), Y1
	VBROADCASTSD Label_Second(DI), Y2
	VPBROADCASTQ Label_Memory(DI), Y3
	VPXOR        Y4, Y4, Y4

vector:
	VPAND     (R11)(AX*8), Y3, Y5
	VPCMPEQQ  Y4, Y5, Y5
	VCMPPD    AT_LEAST, (R8)(AX*8), Y0, Y6
	VCMPPD    AT_LEAST, (R9)(AX*8), Y1, Y7
	VCMPPD    AT_LEAST, (R10)(AX*8), Y2, Y8
	VPAND     Y6, Y5, Y5
	VPAND     Y8, Y7, Y7
	VPAND     Y7, Y5, Y5
	VMOVMSKPD Y5, BX
	CONCLUDE(4)

TEXT ·matchesAVX2(SB), NOSPLIT, $0-40
	ARGUMENTS(4)
	VBROADCASTSD Label_Cost(DI), Y0
	VBROADCASTSD Label_First(DI), Y1
	VBROADCASTSD Label_Second(DI), Y2
	XORQ         DX, DX

vector:
	VCMPPD    AT_LEAST, (R8)(AX*8), Y0, Y6
	VCMPPD    AT_LEAST, (R9)(AX*8), Y1, Y7
	VCMPPD    AT_LEAST, (R10)(AX*8), Y2, Y8
	VPAND     Y6, Y7, Y7
	VPAND     Y8, Y7, Y7
	VMOVMSKPD Y7, BX
	SHLQ      $4, DX
	ORQ       BX, DX
	SUBQ      $4, AX
	CMPQ      AX, SI
	JGE       vector
	MOVQ      DX, ret+32(FP)
	VZEROUPPER
	RET

TEXT ·carryBMI2(SB), NOSPLIT, $0-32
	MOVQ  set+0(FP), AX
	PEXTQ from+8(FP), AX, AX
	PDEPQ to+16(FP), AX, AX
	MOVQ  AX, ret+24(FP)
	RET
