//go:build !purego

#include "textflag.h"

// The columns are summed sixteen at a time, then four, then one. DI and SI are at the next
// column of dst and of the first row, DX counts the columns left, and R8 is the stride in bytes.

// FIRST_ROW sets AX to the weights, BX to the rows and CX to their number.
#define FIRST_ROW \
	MOVQ R9, AX; \
	MOVQ SI, BX; \
	MOVQ R10, CX

#define NEXT_ROW(loop) \
	ADDQ $8, AX; \
	ADDQ R8, BX; \
	DECQ CX;     \
	JNZ  loop

#define ADVANCE(columns) \
	ADDQ $(8*columns), DI; \
	ADDQ $(8*columns), SI; \
	SUBQ $columns, DX

#define ACCUMULATE(offset, sum) \
	VMULPD offset(BX), Y4, Y5; \
	VADDPD Y5, sum, sum

// func combineAVX2(dst, weights, rows []float64, stride int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), DX
	MOVQ weights_base+24(FP), R9
	MOVQ weights_len+32(FP), R10
	MOVQ rows_base+48(FP), SI
	MOVQ stride+72(FP), R8
	SHLQ $3, R8

sixteen:
	CMPQ   DX, $16
	JLT    four
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	FIRST_ROW

sixteenRow:
	VBROADCASTSD (AX), Y4
	ACCUMULATE(0, Y0)
	ACCUMULATE(32, Y1)
	ACCUMULATE(64, Y2)
	ACCUMULATE(96, Y3)
	NEXT_ROW(sixteenRow)
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADVANCE(16)
	JMP          sixteen

four:
	CMPQ   DX, $4
	JLT    one
	VXORPD Y0, Y0, Y0
	FIRST_ROW

fourRow:
	VBROADCASTSD (AX), Y4
	ACCUMULATE(0, Y0)
	NEXT_ROW(fourRow)
	VMOVUPD      Y0, (DI)
	ADVANCE(4)
	JMP          four

one:
	TESTQ  DX, DX
	JZ     done
	VXORPD X0, X0, X0
	FIRST_ROW

oneRow:
	VMOVSD (AX), X4
	VMULSD (BX), X4, X5
	VADDSD X5, X0, X0
	NEXT_ROW(oneRow)
	VMOVSD X0, (DI)
	ADVANCE(1)
	JMP    one

done:
	VZEROUPPER
	RET
