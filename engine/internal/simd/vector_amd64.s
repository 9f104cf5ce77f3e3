//go:build !purego

#include "textflag.h"

// A Vector is 64 bytes, and takes two registers.

// func mirrorAVX2(dst []Vector, pairs []Half)
TEXT ·mirrorAVX2(SB), NOSPLIT, $0-48
	MOVQ     dst_base+0(FP), DI
	MOVQ     dst_len+8(FP), CX
	MOVQ     pairs_base+24(FP), SI
	VPCMPEQD Y2, Y2, Y2
	VPSLLD   $31, Y2, Y2           // the sign bits
	TESTQ    CX, CX
	JZ       done

row:
	VMOVUPS (SI), Y0
	VXORPS  Y2, Y0, Y1
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	ADDQ    $32, SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     row

done:
	VZEROUPPER
	RET

// func addScaledAVX2(dst, a []Vector, scales []float32, b []Vector)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-96
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  a_base+24(FP), AX
	MOVQ  scales_base+48(FP), SI
	MOVQ  b_base+72(FP), BX
	TESTQ CX, CX
	JZ    done

row:
	VBROADCASTSS (SI), Y2
	VMULPS       (BX), Y2, Y0
	VMULPS       32(BX), Y2, Y1
	VADDPS       (AX), Y0, Y0
	VADDPS       32(AX), Y1, Y1
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	ADDQ         $4, SI
	ADDQ         $64, AX
	ADDQ         $64, BX
	ADDQ         $64, DI
	DECQ         CX
	JNZ          row

done:
	VZEROUPPER
	RET

// func clampAVX2(v []Vector, low, high []float32)
TEXT ·clampAVX2(SB), NOSPLIT, $0-72
	MOVQ  v_base+0(FP), DI
	MOVQ  v_len+8(FP), CX
	MOVQ  low_base+24(FP), AX
	MOVQ  high_base+48(FP), BX
	TESTQ CX, CX
	JZ    done

row:
	// On a tie or a NaN these instructions give their first operand, which is the value.
	VBROADCASTSS (AX), Y2
	VBROADCASTSS (BX), Y3
	VMAXPS       (DI), Y2, Y0
	VMAXPS       32(DI), Y2, Y1
	VMINPS       Y0, Y3, Y0
	VMINPS       Y1, Y3, Y1
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	ADDQ         $4, AX
	ADDQ         $4, BX
	ADDQ         $64, DI
	DECQ         CX
	JNZ          row

done:
	VZEROUPPER
	RET
