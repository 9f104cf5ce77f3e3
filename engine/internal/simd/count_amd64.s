//go:build !purego

#include "textflag.h"

// A comparison that holds gives minus one, so subtracting it counts: in Y1 the values below Y0, in Y2 those not above.
#define COUNT(offset) \
	VMOVUPD offset(SI), Y3;    \
	VCMPPD  $0x11, Y0, Y3, Y4; \
	VCMPPD  $0x12, Y0, Y3, Y5; \
	VPSUBQ  Y4, Y1, Y1;        \
	VPSUBQ  Y5, Y2, Y2

#define COUNT16(offset) \
	COUNT(offset);      \
	COUNT((offset+32)); \
	COUNT((offset+64)); \
	COUNT((offset+96))

// func countAVX2(c *Chunk, x float64) (below, notAbove int)
TEXT ·countAVX2(SB), NOSPLIT, $0-32
	MOVQ         c+0(FP), SI
	VBROADCASTSD x+8(FP), Y0
	VPXOR        Y1, Y1, Y1
	VPXOR        Y2, Y2, Y2
	COUNT16(0)
	COUNT16(128)
	COUNT16(256)
	COUNT16(384)

	// Each half of Y3 then holds a part of both counts.
	VPUNPCKLQDQ  Y2, Y1, Y3
	VPUNPCKHQDQ  Y2, Y1, Y4
	VPADDQ       Y4, Y3, Y3
	VEXTRACTI128 $1, Y3, X4
	VPADDQ       X4, X3, X3
	VMOVQ        X3, below+16(FP)
	VPEXTRQ      $1, X3, AX
	MOVQ         AX, notAbove+24(FP)
	VZEROUPPER
	RET
