#include "textflag.h"

// The numbers of the lanes in a vector of either width.
DATA lanes<>+0(SB)/8, $0x0000000100000000
DATA lanes<>+8(SB)/8, $0x0000000300000002
DATA lanes<>+16(SB)/8, $0x0000000500000004
DATA lanes<>+24(SB)/8, $0x0000000700000006
DATA lanes<>+32(SB)/8, $0x0000000900000008
DATA lanes<>+40(SB)/8, $0x0000000b0000000a
DATA lanes<>+48(SB)/8, $0x0000000d0000000c
DATA lanes<>+56(SB)/8, $0x0000000f0000000e
GLOBL lanes<>(SB), RODATA|NOPTR, $64

// Lower takes a row in chunks of up to four vectors, and holds a chunk in registers over all the terms.
//
// DI and SI are the chunk in dst and start, BX is the table moved on by the lanes done, R10 counts those and CX the
// lanes left. R8 and R9 are the first term and the end of the terms, and DX is the present term.

#define ARGUMENTS \
	MOVQ dst+0(FP), DI; MOVQ start+8(FP), SI; MOVQ lanes+16(FP), CX; MOVQ table+24(FP), BX; \
	MOVQ terms+32(FP), R8; MOVQ count+40(FP), R9; LEAQ (R9)(R9*2), R9; LEAQ (R8)(R9*4), R9; \
	MOVQ plus+48(FP), R12; XORQ R10, R10

// Leaves in R11 the lanes of the chunk that a term reaches, and in AX its place. Skips a term that reaches none.
#define READ_TERM(skip) \
	MOVL 4(DX), R11; SUBL R10, R11; JLE skip; MOVLQSX (DX), AX

#define NEXT_TERM(loop) \
	ADDQ $12, DX; CMPQ DX, R9; JNE loop

#define NEXT_CHUNK(width) \
	ADDQ $(4*width), DI; ADDQ $(4*width), SI; ADDQ $(4*width), BX; ADDQ $width, R10; SUBQ $width, CX; JMP chunk

// With AVX-512, Z0 to Z3 are the least offers and Z4 to Z7 the numbers of their lanes. Z8 and Z9 are a term's lanes
// and cost, Z11 is Unreachable and Z12 the pattern.

#define BEGIN512 \
	MOVQ R8, DX; VMOVDQA32 Z11, Z0; VMOVDQA32 Z11, Z1; VMOVDQA32 Z11, Z2; VMOVDQA32 Z11, Z3

#define TERM512(skip) \
	READ_TERM(skip); VPBROADCASTD R11, Z8; VPBROADCASTD 8(DX), Z9

#define OFFER512(at, least, numbers) \
	VPCMPGTD numbers, Z8, K1; VPADDD at(BX)(AX*4), Z9, Z10; VPMINSD Z10, least, K1, least

#define STORE512(at, least) \
	VPADDD Z12, least, least; VPMINSD at(SI), least, least; VMOVDQU32 least, at(DI)

TEXT ·lowerAVX512(SB), NOSPLIT, $0-56
	ARGUMENTS
	VMOVDQU32    (R12), Z12
	MOVL         $0x40000000, AX
	VPBROADCASTD AX, Z11
	MOVL         $16, AX
	VPBROADCASTD AX, Z8
	VMOVDQU32    lanes<>(SB), Z4
	VPADDD       Z8, Z4, Z5
	VPADDD       Z8, Z5, Z6
	VPADDD       Z8, Z6, Z7

chunk:
	BEGIN512
	CMPQ CX, $48
	JGT  four
	JEQ  three
	CMPQ CX, $16
	JGT  two
	JEQ  one
	VZEROUPPER
	RET

four:
	TERM512(fourNext)
	OFFER512(0, Z0, Z4)
	OFFER512(64, Z1, Z5)
	OFFER512(128, Z2, Z6)
	OFFER512(192, Z3, Z7)

fourNext:
	NEXT_TERM(four)
	STORE512(0, Z0)
	STORE512(64, Z1)
	STORE512(128, Z2)
	STORE512(192, Z3)
	NEXT_CHUNK(64)

three:
	TERM512(threeNext)
	OFFER512(0, Z0, Z4)
	OFFER512(64, Z1, Z5)
	OFFER512(128, Z2, Z6)

threeNext:
	NEXT_TERM(three)
	STORE512(0, Z0)
	STORE512(64, Z1)
	STORE512(128, Z2)
	NEXT_CHUNK(48)

two:
	TERM512(twoNext)
	OFFER512(0, Z0, Z4)
	OFFER512(64, Z1, Z5)

twoNext:
	NEXT_TERM(two)
	STORE512(0, Z0)
	STORE512(64, Z1)
	NEXT_CHUNK(32)

one:
	TERM512(oneNext)
	OFFER512(0, Z0, Z4)

oneNext:
	NEXT_TERM(one)
	STORE512(0, Z0)
	NEXT_CHUNK(16)

// With AVX2 the registers are alike, at half the width. The pattern takes Y12 and Y13, and Y14 is a mask.

#define TERM256(skip) \
	READ_TERM(skip); VMOVD R11, X8; VPBROADCASTD X8, Y8; VPBROADCASTD 8(DX), Y9

#define OFFER256(at, least, numbers) \
	VPCMPGTD numbers, Y8, Y14; VPADDD at(BX)(AX*4), Y9, Y10; VPBLENDVB Y14, Y10, Y11, Y10; VPMINSD Y10, least, least

#define STORE256(at, least, pattern) \
	VPADDD pattern, least, least; VPMINSD at(SI), least, least; VMOVDQU least, at(DI)

TEXT ·lowerAVX2(SB), NOSPLIT, $0-56
	ARGUMENTS
	VMOVDQU      (R12), Y12
	VMOVDQU      32(R12), Y13
	MOVL         $0x40000000, AX
	VMOVD        AX, X11
	VPBROADCASTD X11, Y11
	VPBROADCASTD lanes<>+32(SB), Y8
	VMOVDQU      lanes<>(SB), Y4
	VPADDD       Y8, Y4, Y5
	VPADDD       Y8, Y5, Y6
	VPADDD       Y8, Y6, Y7

chunk:
	MOVQ    R8, DX
	VMOVDQA Y11, Y0
	VMOVDQA Y11, Y1
	VMOVDQA Y11, Y2
	VMOVDQA Y11, Y3
	CMPQ    CX, $16
	JGT     four
	JEQ     two
	VZEROUPPER
	RET

four:
	TERM256(fourNext)
	OFFER256(0, Y0, Y4)
	OFFER256(32, Y1, Y5)
	OFFER256(64, Y2, Y6)
	OFFER256(96, Y3, Y7)

fourNext:
	NEXT_TERM(four)
	STORE256(0, Y0, Y12)
	STORE256(32, Y1, Y13)
	STORE256(64, Y2, Y12)
	STORE256(96, Y3, Y13)
	NEXT_CHUNK(32)

two:
	TERM256(twoNext)
	OFFER256(0, Y0, Y4)
	OFFER256(32, Y1, Y5)

twoNext:
	NEXT_TERM(two)
	STORE256(0, Y0, Y12)
	STORE256(32, Y1, Y13)
	NEXT_CHUNK(16)

// DI is the distances and R8 the present vertex's, which Y0 and Y1 hold. SI is its place in starts and R9 the last
// place. BX is the arcs, DX the present arc and CX the end of the vertex's arcs.
TEXT ·sweepAVX2(SB), NOSPLIT, $0-40
	MOVQ distances+0(FP), DI
	MOVQ first+8(FP), R8
	MOVQ end+16(FP), R9
	MOVQ starts+24(FP), SI
	MOVQ arcs+32(FP), BX
	LEAQ (SI)(R9*4), R9
	LEAQ (SI)(R8*4), SI
	SHLQ $6, R8
	ADDQ DI, R8
	MOVL (SI), DX
	SHLQ $4, DX
	ADDQ BX, DX

vertex:
	MOVL    4(SI), CX
	SHLQ    $4, CX
	ADDQ    BX, CX
	CMPQ    DX, CX
	JEQ     next
	VMOVUPD (R8), Y0
	VMOVUPD 32(R8), Y1

arc:
	MOVL         8(DX), AX
	SHLQ         $6, AX
	VBROADCASTSD (DX), Y2
	VADDPD       (DI)(AX*1), Y2, Y3
	VADDPD       32(DI)(AX*1), Y2, Y4
	VMINPD       Y0, Y3, Y0
	VMINPD       Y1, Y4, Y1
	ADDQ         $16, DX
	CMPQ         DX, CX
	JNE          arc
	VMOVUPD      Y0, (R8)
	VMOVUPD      Y1, 32(R8)

next:
	ADDQ $64, R8
	ADDQ $4, SI
	CMPQ SI, R9
	JNE  vertex
	VZEROUPPER
	RET

TEXT ·leastAVX2(SB), NOSPLIT, $0-40
	MOVQ         least+0(FP), DI
	MOVQ         table+8(FP), BX
	MOVQ         places+16(FP), SI
	MOVQ         count+24(FP), CX
	MOVQ         stride+32(FP), DX
	MOVL         $0x40000000, AX
	VMOVD        AX, X0
	VPBROADCASTD X0, X0

place:
	MOVL    (SI), AX
	IMULQ   DX, AX
	VPMINSD (BX)(AX*4), X0, X0
	ADDQ    $4, SI
	DECQ    CX
	JNE     place
	VMOVDQU X0, (DI)
	RET

TEXT ·relaxAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD offset+24(FP), Y0

eight:
	CMPQ    CX, $8
	JLT     one
	VADDPD  (SI), Y0, Y1
	VADDPD  32(SI), Y0, Y2
	VMINPD  (DI), Y1, Y1
	VMINPD  32(DI), Y2, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, CX
	JMP     eight

one:
	TESTQ  CX, CX
	JEQ    done
	VADDSD (SI), X0, X1
	VMINSD (DI), X1, X1
	VMOVSD X1, (DI)
	ADDQ   $8, SI
	ADDQ   $8, DI
	DECQ   CX
	JMP    one

done:
	VZEROUPPER
	RET
