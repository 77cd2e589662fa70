package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Sof;

/**
 * A Fibre Channel frame, taken out of the framing in which it was captured. A port takes only what Tapeloop speaks, but
 * a capture comes from anywhere, so this knows the delimiters of every class of service, and the FCoE of before T11.
 *
 * <p>Each method is given the captured bytes and their {@code length} on the wire, which is more if the capture cut them.
 *
 * @param payload as much of the {@code payloadBytes} as was captured
 * @param startsSequence by its SOF or, if the capture has none, by its SEQ_CNT
 * @param damage why a port would discard it; null if it is sound, or if the capture does not have its end
 */
public record CapturedFrame(
        FrameHeader header,
        ByteBuf payload,
        int payloadBytes,
        boolean startsSequence,
        @Nullable Drop damage) {
    private static final int WORD = 4;
    private static final int T11_HEADER_BYTES = 14;
    private static final int PRE_T11_HEADER_BYTES = 2;

    /** The R_CTL of a Virtual Fabric Tagging header, which stands before the frame header on a trunk. */
    private static final int VFT = 0x50;

    private static final int VFT_BYTES = 8;

    /** The DF_CTL bit of a Network_Header, which stands before the payload. */
    private static final int NETWORK_HEADER = 0x20;

    private static final int NETWORK_HEADER_BYTES = 16;

    /** FCoE's codes for SOFf, SOFi4, SOFi2, SOFi3, SOFn4, SOFn2, SOFn3 and SOFc4. */
    private static final Set<Integer> SOF_CODES = Set.of(0x28, 0x29, 0x2D, 0x2E, 0x31, 0x35, 0x36, 0x39);

    /** FCoE's codes for EOFn, EOFt, EOFrt and EOFdt. */
    private static final Set<Integer> EOF_CODES = Set.of(0x41, 0x42, 0x44, 0x46);

    /** FCoE's codes for EOFni, EOFdti, EOFrti and EOFa, which tell the recipient to discard the frame. */
    private static final Set<Integer> ABORT_CODES = Set.of(0x49, 0x4E, 0x4F, 0x50);

    /** The ordered sets of the same delimiters, and of class 1's SOFc1, SOFi1 and SOFn1. */
    private static final Set<Integer> SOF_WORDS = Set.of(
            0xBCB55858,
            0xBCB55959,
            0xBCB55555,
            0xBCB55656,
            0xBCB53939,
            0xBCB53535,
            0xBCB53636,
            0xBCB51919,
            0xBCB51717,
            0xBCB55757,
            0xBCB53737);

    private static final Set<Integer> EOF_WORDS = Set.of(0xBC95D5D5, 0xBC957575, 0xBC959999, 0xBC959595);
    private static final Set<Integer> ABORT_WORDS = Set.of(0xBC8AD5D5, 0xBC8A9595, 0xBC8A9999, 0xBC95F5F5);

    /** The bit in which an EOF's two forms differ, one for each running disparity. */
    private static final int EOF_DISPARITY = 0x00200000;

    /** The payload of an Ethernet frame of FCoE's EtherType. Its second byte is reserved in T11's framing alone. */
    static CapturedFrame ofFcoe(ByteBuf fcoe, int length) throws MalformedFrameException {
        MalformedFrameException.require(fcoe, PRE_T11_HEADER_BYTES, "an FCoE frame");
        return fcoe.getByte(1) == 0 ? ofT11(fcoe, length) : ofPreT11(fcoe, length);
    }

    /** Version (4 bits), reserved, SOF (1); the frame and its CRC; EOF (1), reserved (3); perhaps Ethernet's FCS. */
    private static CapturedFrame ofT11(ByteBuf fcoe, int length) throws MalformedFrameException {
        MalformedFrameException.require(fcoe, T11_HEADER_BYTES + FrameHeader.BYTES, "an FCoE frame");
        int eofAt = length - WORD;
        if (!isT11Trailer(fcoe, eofAt) && isT11Trailer(fcoe, eofAt - WORD)) {
            eofAt -= WORD;
        }
        return ofCodes(
                fcoe,
                fcoe.getUnsignedByte(0) >>> 4,
                fcoe.getUnsignedByte(T11_HEADER_BYTES - 1),
                T11_HEADER_BYTES,
                eofAt);
    }

    /** Nothing says whether a capture kept the FCS, so the frame ends where an EOF or a good CRC is found. */
    private static boolean isT11Trailer(ByteBuf fcoe, int eofAt) {
        if (eofAt < T11_HEADER_BYTES + FrameHeader.BYTES + WORD || eofAt + WORD > fcoe.readableBytes()) {
            return false;
        }
        int eof = fcoe.getUnsignedByte(eofAt);
        return ((EOF_CODES.contains(eof) || ABORT_CODES.contains(eof)) && fcoe.getMedium(eofAt + 1) == 0)
                || hasGoodCrc(fcoe, T11_HEADER_BYTES, eofAt - WORD);
    }

    /** Version (2 bits), words in the frame and its CRC (10 bits), SOF (4 bits); the frame and its CRC; EOF (1). */
    private static CapturedFrame ofPreT11(ByteBuf fcoe, int length) throws MalformedFrameException {
        MalformedFrameException.require(fcoe, PRE_T11_HEADER_BYTES + FrameHeader.BYTES, "an FCoE frame");
        int fields = fcoe.getUnsignedShort(0);
        int eofAt = PRE_T11_HEADER_BYTES + WORD * (fields >>> 4 & 0x3FF);
        int sof = fields & 0x0F;
        CapturedFrame frame = ofCodes(fcoe, fields >>> 14, sof | (sof < 8 ? 0x30 : 0x20), PRE_T11_HEADER_BYTES, eofAt);
        return eofAt < length ? frame : frame.damaged(Drop.TRUNCATED);
    }

    private static CapturedFrame ofCodes(ByteBuf fcoe, int version, int sof, int at, int eofAt)
            throws MalformedFrameException {
        CapturedFrame frame = between(fcoe, at, eofAt - WORD).withSof(sof == Sof.I3.code() || sof == Sof.I2.code());
        if (version != 0) {
            return frame.damaged(Drop.UNSUPPORTED);
        }
        if (eofAt >= fcoe.readableBytes()) {
            return frame;
        }
        int eof = fcoe.getUnsignedByte(eofAt);
        return frame.damaged(damage(
                fcoe, at, eofAt - WORD, SOF_CODES.contains(sof), EOF_CODES.contains(eof), ABORT_CODES.contains(eof)));
    }

    /** Link type 224: a header and a payload. A last word that is their CRC is taken for that. */
    static CapturedFrame ofBare(ByteBuf bytes, int length) throws MalformedFrameException {
        MalformedFrameException.require(bytes, FrameHeader.BYTES, "a frame");
        boolean crc = length == bytes.readableBytes()
                && length >= FrameHeader.BYTES + WORD
                && hasGoodCrc(bytes, 0, length - WORD);
        return between(bytes, 0, crc ? length - WORD : length);
    }

    /** Link type 225: SOF's ordered set, the frame, its CRC, and EOF's ordered set. */
    static CapturedFrame ofDelimited(ByteBuf bytes, int length) throws MalformedFrameException {
        MalformedFrameException.require(bytes, WORD + FrameHeader.BYTES, "a frame with its SOF");
        int crcAt = length - 2 * WORD;
        int sof = bytes.getInt(0);
        CapturedFrame frame = between(bytes, WORD, crcAt).withSof(sof == Sof.I3.word() || sof == Sof.I2.word());
        if (length > bytes.readableBytes()) {
            return frame;
        }
        int eof = bytes.getInt(length - WORD) & ~EOF_DISPARITY;
        return frame.damaged(damage(
                bytes, WORD, crcAt, SOF_WORDS.contains(sof), EOF_WORDS.contains(eof), ABORT_WORDS.contains(eof)));
    }

    /** The frame whose headers begin at {@code at}, and whose fill bytes end at {@code end}. */
    private static CapturedFrame between(ByteBuf bytes, int at, int end) throws MalformedFrameException {
        int headerAt = headerAt(bytes, at);
        MalformedFrameException.require(bytes, headerAt + FrameHeader.BYTES, "a tagged frame");
        FrameHeader header = FrameHeader.read(bytes, headerAt);
        int payloadAt =
                headerAt + FrameHeader.BYTES + ((header.dfCtl() & NETWORK_HEADER) == 0 ? 0 : NETWORK_HEADER_BYTES);
        int payloadBytes = end - payloadAt - (header.fCtl() & FCtl.FILL_BYTES);
        int from = Math.min(payloadAt, bytes.readableBytes());
        return new CapturedFrame(
                header,
                bytes.slice(from, Math.max(0, Math.min(payloadBytes, bytes.readableBytes() - from))),
                Math.max(0, payloadBytes),
                header.seqCnt() == 0,
                payloadBytes < 0 ? Drop.TRUNCATED : null);
    }

    private static int headerAt(ByteBuf bytes, int at) {
        return bytes.getUnsignedByte(at) == VFT ? at + VFT_BYTES : at;
    }

    private static @Nullable Drop damage(
            ByteBuf bytes, int at, int crcAt, boolean knownSof, boolean goodEof, boolean abortingEof) {
        if (crcAt - at < FrameHeader.BYTES || (crcAt - at) % WORD != 0) {
            return Drop.TRUNCATED;
        }
        if (crcAt - headerAt(bytes, at) > FrameHeader.BYTES + Frame.MAX_PAYLOAD_BYTES) {
            return Drop.OVERSIZED;
        }
        if (!knownSof || !(goodEof || abortingEof)) {
            return Drop.BAD_DELIMITER;
        }
        if (abortingEof) {
            return Drop.ABORTED;
        }
        return hasGoodCrc(bytes, at, crcAt) ? null : Drop.BAD_CRC;
    }

    private static boolean hasGoodCrc(ByteBuf bytes, int at, int crcAt) {
        CRC32 crc = new CRC32();
        crc.update(bytes.nioBuffer(at, crcAt - at));
        return (int) crc.getValue() == bytes.getIntLE(crcAt);
    }

    private CapturedFrame damaged(@Nullable Drop found) {
        return found == null ? this : new CapturedFrame(header, payload, payloadBytes, startsSequence, found);
    }

    private CapturedFrame withSof(boolean initiates) {
        return new CapturedFrame(header, payload, payloadBytes, initiates, damage);
    }
}
