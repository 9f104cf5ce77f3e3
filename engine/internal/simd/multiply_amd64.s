//go:build !purego

#include "textflag.h"

// Both forms keep DI at the next row of dst, DX at the rows left, SI at the next cell,
// BX at the next vector of x and CX at the columns left.

// ROW256 picks each path's alternative from the cell at offset(SI) by the choices in Y14 and Y15,
// and adds it times the vector in Y10 and Y11 to a row's sums.
#define ROW256(offset, low, high) \
	VPERMPS offset(SI), Y14, Y12; \
	VPERMPS offset(SI), Y15, Y13; \
	VMULPS  Y10, Y12, Y12;        \
	VMULPS  Y11, Y13, Y13;        \
	VADDPS  Y12, low, low;        \
	VADDPS  Y13, high, high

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

column:
	VMOVUPS (BX), Y10
	VMOVUPS 32(BX), Y11
	ROW256(0, Y0, Y1)
	ROW256(32, Y2, Y3)
	ROW256(64, Y4, Y5)
	ROW256(96, Y6, Y7)
	ROW256(128, Y8, Y9)
	ADDQ    $160, SI
	ADDQ    $64, BX
	DECQ    CX
	JNZ     column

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

// ROW512 is ROW256 with the choices in Z14 and the vector in Z10.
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
