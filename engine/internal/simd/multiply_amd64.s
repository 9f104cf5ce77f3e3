//go:build !purego

#include "textflag.h"

// Both forms keep DI at the next row of dst, DX at the rows left, SI at the next cell,
// BX at the next vector of x and CX at the columns left.

// MIXED256 picks each path's half of the cell at offset(SI) by the signs in Y14 and Y15, and adds it
// times the vector at (BX) to a row's sums. A blend costs AMD's processors a quarter of a permutation.
#define MIXED256(offset, low, high) \
	VBROADCASTF128 offset(SI), Y10;      \
	VBROADCASTF128 (offset+16)(SI), Y11; \
	VBLENDVPS      Y14, Y11, Y10, Y12;   \
	VBLENDVPS      Y15, Y11, Y10, Y13;   \
	VMULPS         (BX), Y12, Y12;       \
	VMULPS         32(BX), Y13, Y13;     \
	VADDPS         Y12, low, low;        \
	VADDPS         Y13, high, high

// SAME256 is MIXED256 when every path takes the half at offset(SI). The vector is in Y10 and Y11.
#define SAME256(offset, low, high) \
	VBROADCASTF128 offset(SI), Y13; \
	VMULPS         Y10, Y13, Y12;   \
	VMULPS         Y11, Y13, Y13;   \
	VADDPS         Y12, low, low;   \
	VADDPS         Y13, high, high

#define NEXT_COLUMN(loop) \
	ADDQ $160, SI; \
	ADDQ $64, BX;  \
	DECQ CX;       \
	JNZ  loop

#define STORE256(low, high) \
	VMOVUPS low, (DI);    \
	VMOVUPS high, 32(DI); \
	ADDQ    $64, DI;      \
	DECQ    DX;           \
	JZ      done

#define ZERO256(low, high) \
	VXORPS low, low, low; \
	VXORPS high, high, high

// func multiplyAVX2(dst []Vector, cells []cell, x []Vector, choice *Choice)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-80
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), DX
	MOVQ    cells_base+24(FP), SI
	MOVQ    choice+72(FP), AX
	VMOVUPS (AX), Y14
	VMOVUPS 32(AX), Y15

	// R8 has a bit for each path that takes the second half. It is zero if all take the same.
	VPSLLD    $29, Y14, Y14
	VPSLLD    $29, Y15, Y15
	VMOVMSKPS Y14, R8
	VMOVMSKPS Y15, R9
	SHLQ      $8, R9
	ORQ       R9, R8
	CMPQ      R8, $0xffff
	JNE       panel
	XORQ      R8, R8
	ADDQ      $16, SI

panel:
	ZERO256(Y0, Y1)
	ZERO256(Y2, Y3)
	ZERO256(Y4, Y5)
	ZERO256(Y6, Y7)
	ZERO256(Y8, Y9)
	MOVQ  x_base+48(FP), BX
	MOVQ  x_len+56(FP), CX
	TESTQ CX, CX
	JZ    store
	TESTQ R8, R8
	JNZ   mixed

same:
	VMOVUPS (BX), Y10
	VMOVUPS 32(BX), Y11
	SAME256(0, Y0, Y1)
	SAME256(32, Y2, Y3)
	SAME256(64, Y4, Y5)
	SAME256(96, Y6, Y7)
	SAME256(128, Y8, Y9)
	NEXT_COLUMN(same)
	JMP     store

mixed:
	MIXED256(0, Y0, Y1)
	MIXED256(32, Y2, Y3)
	MIXED256(64, Y4, Y5)
	MIXED256(96, Y6, Y7)
	MIXED256(128, Y8, Y9)
	NEXT_COLUMN(mixed)

store:
	STORE256(Y0, Y1)
	STORE256(Y2, Y3)
	STORE256(Y4, Y5)
	STORE256(Y6, Y7)
	STORE256(Y8, Y9)
	JMP panel

done:
	VZEROUPPER
	RET

// ROW512 picks each path's alternative by the choices in Z14, and adds it times the vector in Z10 to a row's sums.
#define ROW512(offset, sum) \
	VPERMPS offset(SI), Z14, Z12; \
	VMULPS  Z10, Z12, Z12;        \
	VADDPS  Z12, sum, sum

#define STORE512(sum) \
	VMOVUPS sum, (DI); \
	ADDQ    $64, DI;   \
	DECQ    DX;        \
	JZ      done

// func multiplyAVX512(dst []Vector, cells []cell, x []Vector, choice *Choice)
TEXT ·multiplyAVX512(SB), NOSPLIT, $0-80
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), DX
	MOVQ    cells_base+24(FP), SI
	MOVQ    choice+72(FP), AX
	VMOVUPS (AX), Z14

panel:
	VPXORD Z0, Z0, Z0
	VPXORD Z1, Z1, Z1
	VPXORD Z2, Z2, Z2
	VPXORD Z3, Z3, Z3
	VPXORD Z4, Z4, Z4
	MOVQ   x_base+48(FP), BX
	MOVQ   x_len+56(FP), CX
	TESTQ  CX, CX
	JZ     store

column:
	VMOVUPS (BX), Z10
	ROW512(0, Z0)
	ROW512(32, Z1)
	ROW512(64, Z2)
	ROW512(96, Z3)
	ROW512(128, Z4)
	ADDQ    $160, SI
	ADDQ    $64, BX
	DECQ    CX
	JNZ     column

store:
	STORE512(Z0)
	STORE512(Z1)
	STORE512(Z2)
	STORE512(Z3)
	STORE512(Z4)
	JMP panel

done:
	VZEROUPPER
	RET
