package org.tapeloop.fc.frame;

import io.netty.buffer.ByteBuf;

/**
 * The 24-byte frame header.
 *
 * <pre>
 * word 0  R_CTL   D_ID
 * word 1  CS_CTL  S_ID
 * word 2  TYPE    F_CTL
 * word 3  SEQ_ID  DF_CTL  SEQ_CNT
 * word 4  OX_ID           RX_ID
 * word 5  Parameter
 * </pre>
 */
public record FrameHeader(
        int rCtl,
        int dId,
        int csCtl,
        int sId,
        int type,
        int fCtl,
        int seqId,
        int dfCtl,
        int seqCnt,
        int oxId,
        int rxId,
        int parameter) {
    public static final int BYTES = 24;

    /** The OX_ID or RX_ID of a port that has assigned none. */
    public static final int UNASSIGNED = 0xFFFF;

    /** Reads the header at {@code at}, where the caller has made sure of {@link #BYTES} bytes. */
    public static FrameHeader read(ByteBuf buf, int at) {
        long words01 = buf.getLong(at);
        long words23 = buf.getLong(at + 8);
        long words45 = buf.getLong(at + 16);
        return new FrameHeader(
                field(words01, 56, 8),
                field(words01, 32, 24),
                field(words01, 24, 8),
                field(words01, 0, 24),
                field(words23, 56, 8),
                field(words23, 32, 24),
                field(words23, 24, 8),
                field(words23, 16, 8),
                field(words23, 0, 16),
                field(words45, 48, 16),
                field(words45, 32, 16),
                (int) words45);
    }

    private static int field(long words, int lowBit, int width) {
        return (int) (words >>> lowBit) & ((1 << width) - 1);
    }

    public void write(ByteBuf out) {
        out.writeLong(words(rCtl << 24 | dId, csCtl << 24 | sId));
        out.writeLong(words(type << 24 | fCtl, seqId << 24 | dfCtl << 16 | seqCnt));
        out.writeLong(words(oxId << 16 | rxId, parameter));
    }

    private static long words(int first, int second) {
        return (long) first << Integer.SIZE | Integer.toUnsignedLong(second);
    }

    /** Whether all of these {@link FCtl} bits are set. */
    public boolean has(int fCtlBits) {
        return (fCtl & fCtlBits) == fCtlBits;
    }

    public FrameHeader withFCtl(int newFCtl) {
        return new FrameHeader(rCtl, dId, csCtl, sId, type, newFCtl, seqId, dfCtl, seqCnt, oxId, rxId, parameter);
    }
}
