package org.tapeloop.scsi.sense;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads sense data from any device, in fixed or descriptor format (SPC-3, 4.5). No input makes it throw: bytes that are
 * missing, or that lie beyond the stated length, read as zero. Vendor bytes are not read.
 */
public final class SenseParser {
    private static final int DESCRIPTOR_CURRENT = 0x72;
    private static final int DESCRIPTOR_DEFERRED = 0x73;
    private static final int DESCRIPTOR_KEY = 1;
    private static final int DESCRIPTOR_ASC = 2;
    private static final int INFORMATION_DESCRIPTOR = 0x00;
    private static final int KEY_SPECIFIC_DESCRIPTOR = 0x02;
    private static final int STREAM_DESCRIPTOR = 0x04;

    private static final Map<Integer, SenseKey> KEYS =
            Arrays.stream(SenseKey.values()).collect(Collectors.toMap(SenseKey::code, Function.identity()));
    private static final Map<Integer, AdditionalSense> STANDARD_CODES =
            Arrays.stream(Asc.values()).collect(Collectors.toMap(Asc::code, Function.identity()));

    private record UnlistedCode(int code) implements AdditionalSense {}

    private final ByteBuffer bytes;
    private final int length;
    private final Set<Sense.Flag> flags = EnumSet.noneOf(Sense.Flag.class);
    private OptionalLong information = OptionalLong.empty();
    private @Nullable FieldPointer pointer;

    private SenseParser(byte[] sense) {
        int stated = sense.length > FixedSense.ADDITIONAL_LENGTH
                ? FixedSense.HEADER_BYTES + (sense[FixedSense.ADDITIONAL_LENGTH] & 0xFF)
                : sense.length;
        length = Math.min(stated, sense.length);
        bytes = ByteBuffer.allocate(length + FixedSense.MIN_BYTES).put(sense, 0, length);
    }

    /** Returns nothing if there are no bytes, or if their response code is not one of 70h to 73h. */
    public static Optional<Sense> parse(byte[] sense) {
        return switch (responseCode(sense)) {
            case FixedSense.CURRENT, FixedSense.DEFERRED -> Optional.of(new SenseParser(sense).readFixed());
            case DESCRIPTOR_CURRENT, DESCRIPTOR_DEFERRED -> Optional.of(new SenseParser(sense).readDescriptors());
            default -> Optional.empty();
        };
    }

    static int responseCode(byte[] sense) {
        return sense.length == 0 ? 0 : sense[0] & 0x7F;
    }

    static boolean isDescriptorFormat(byte[] sense) {
        return responseCode(sense) == DESCRIPTOR_CURRENT || responseCode(sense) == DESCRIPTOR_DEFERRED;
    }

    private Sense readFixed() {
        readStreamBits(FixedSense.KEY);
        if (isSet(0, FixedSense.VALID)) {
            information = OptionalLong.of(bytes.getInt(FixedSense.INFORMATION));
        }
        readPointer(FixedSense.KEY_SPECIFIC);
        return toSense(FixedSense.KEY, FixedSense.ASC, FixedSense.DEFERRED);
    }

    private Sense readDescriptors() {
        for (int at = FixedSense.HEADER_BYTES; at + 2 + u8(at + 1) <= length; at += 2 + u8(at + 1)) {
            if (u8(at) == INFORMATION_DESCRIPTOR && isSet(at + 2, FixedSense.VALID)) {
                information = OptionalLong.of(bytes.getLong(at + 4));
            } else if (u8(at) == KEY_SPECIFIC_DESCRIPTOR) {
                readPointer(at + 4);
            } else if (u8(at) == STREAM_DESCRIPTOR) {
                readStreamBits(at + 3);
            }
        }
        return toSense(DESCRIPTOR_KEY, DESCRIPTOR_ASC, DESCRIPTOR_DEFERRED);
    }

    private Sense toSense(int keyOffset, int ascOffset, int deferredCode) {
        SenseKey key = KEYS.getOrDefault(u8(keyOffset) & 0x0F, SenseKey.VENDOR_SPECIFIC);
        int code = bytes.getChar(ascOffset);
        setIf((u8(0) & 0x7F) == deferredCode, Sense.Flag.DEFERRED);
        // Under any other key, the sense-key-specific bytes hold a progress or a retry count.
        FieldPointer field = key == SenseKey.ILLEGAL_REQUEST ? pointer : null;
        return new Sense(
                key, STANDARD_CODES.getOrDefault(code, new UnlistedCode(code)), flags, information, field, Map.of());
    }

    private void readStreamBits(int offset) {
        setIf(isSet(offset, FixedSense.FILEMARK), Sense.Flag.FILEMARK);
        setIf(isSet(offset, FixedSense.EOM), Sense.Flag.EOM);
        setIf(isSet(offset, FixedSense.ILI), Sense.Flag.ILI);
    }

    private void readPointer(int offset) {
        if (isSet(offset, FixedSense.SKSV)) {
            int bit = isSet(offset, FixedSense.BPV) ? u8(offset) & 7 : FieldPointer.WHOLE_BYTES;
            pointer = new FieldPointer(isSet(offset, FixedSense.IN_CDB), bytes.getChar(offset + 1), bit);
        }
    }

    private void setIf(boolean condition, Sense.Flag flag) {
        if (condition) {
            flags.add(flag);
        }
    }

    private boolean isSet(int offset, int mask) {
        return (u8(offset) & mask) != 0;
    }

    private int u8(int offset) {
        return bytes.get(offset) & 0xFF;
    }
}
