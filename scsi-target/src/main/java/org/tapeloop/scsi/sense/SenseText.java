package org.tapeloop.scsi.sense;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Words for sense data from any device, in fixed or descriptor format, whole or cut short. */
public final class SenseText {
    private static final int DESCRIPTOR_CURRENT = 0x72;
    private static final int DESCRIPTOR_DEFERRED = 0x73;
    private static final int INFORMATION_DESCRIPTOR = 0x00;
    private static final int KEY_SPECIFIC_DESCRIPTOR = 0x02;
    private static final int STREAM_DESCRIPTOR = 0x04;
    private static final int FIRST_VENDOR_CODE = 0x80;
    private static final int DIAGNOSTIC_FAILURE = 0x40;

    private final ByteBuffer sense;
    private final int length;
    private final List<? extends AdditionalSense> own;
    private final StringJoiner line = new StringJoiner(", ");
    private int key;

    private SenseText(byte[] bytes, List<? extends AdditionalSense> own) {
        this.own = own;
        // Bytes that are missing, or beyond the stated length, read as zero.
        int stated = bytes.length > FixedSense.ADDITIONAL_LENGTH
                ? FixedSense.HEADER_BYTES + (bytes[FixedSense.ADDITIONAL_LENGTH] & 0xFF)
                : bytes.length;
        length = Math.min(stated, bytes.length);
        sense = ByteBuffer.allocate(length + FixedSense.MIN_BYTES).put(bytes, 0, length);
    }

    /** One line, such as {@code ILLEGAL REQUEST, invalid field in cdb (5/24/00), CDB byte 2 bit 5}. */
    public static String describe(byte[] sense) {
        return describe(sense, List.of());
    }

    /** The same, with names for the codes that the device adds to {@link Asc}. The first that fits is used. */
    public static String describe(byte[] sense, List<? extends AdditionalSense> own) {
        if (sense.length == 0) {
            return "no sense data";
        }
        SenseText text = new SenseText(sense, own);
        int responseCode = sense[0] & 0x7F;
        switch (responseCode) {
            case FixedSense.CURRENT, FixedSense.DEFERRED -> text.readFixed();
            case DESCRIPTOR_CURRENT, DESCRIPTOR_DEFERRED -> text.readDescriptors();
            default -> text.line.add("sense data of unknown format %02Xh".formatted(responseCode));
        }
        if (responseCode == FixedSense.DEFERRED || responseCode == DESCRIPTOR_DEFERRED) {
            text.line.add("deferred");
        }
        return text.line.toString();
    }

    /** Whether the meaning of an ASC and ASCQ is up to the maker. That of 40h's qualifier is: it numbers a component. */
    public static boolean isVendorSpecific(int code) {
        int asc = code >> 8;
        int ascq = code & 0xFF;
        return asc >= FIRST_VENDOR_CODE || ascq >= FIRST_VENDOR_CODE || (asc == DIAGNOSTIC_FAILURE && ascq != 0);
    }

    static String code(int key, int additional) {
        return "%X/%02X/%02X".formatted(key, additional >> 8, additional & 0xFF);
    }

    private void readFixed() {
        addCondition(FixedSense.KEY, FixedSense.ASC);
        addStreamBits(FixedSense.KEY);
        if (isSet(0, FixedSense.VALID)) {
            line.add("information " + sense.getInt(FixedSense.INFORMATION));
        }
        addPointer(FixedSense.KEY_SPECIFIC);
    }

    private void readDescriptors() {
        addCondition(1, 2);
        for (int at = FixedSense.HEADER_BYTES; at + 2 + u8(at + 1) <= length; at += 2 + u8(at + 1)) {
            if (u8(at) == INFORMATION_DESCRIPTOR && isSet(at + 2, FixedSense.VALID)) {
                line.add("information " + sense.getLong(at + 4));
            } else if (u8(at) == KEY_SPECIFIC_DESCRIPTOR) {
                addPointer(at + 4);
            } else if (u8(at) == STREAM_DESCRIPTOR) {
                addStreamBits(at + 3);
            }
        }
    }

    private void addCondition(int keyOffset, int ascOffset) {
        key = u8(keyOffset) & 0x0F;
        int additional = sense.getChar(ascOffset);
        Arrays.stream(SenseKey.values())
                .filter(known -> known.code() == key)
                .forEach(known -> line.add(known.name().replace('_', ' ')));
        String name = Stream.concat(Arrays.stream(Asc.values()), own.stream())
                .filter(known -> known.code() == additional && !known.name().isEmpty())
                .map(known -> known.name().replace('_', ' ').toLowerCase(Locale.ROOT))
                .findFirst()
                .orElse(isVendorSpecific(additional) ? "vendor-specific code" : "unlisted code");
        line.add(name + " (" + code(key, additional) + ")");
    }

    private void addStreamBits(int offset) {
        if (isSet(offset, FixedSense.FILEMARK)) {
            line.add("FILEMARK");
        }
        if (isSet(offset, FixedSense.EOM)) {
            line.add("EOM");
        }
        if (isSet(offset, FixedSense.ILI)) {
            line.add("ILI");
        }
    }

    private void addPointer(int offset) {
        if (key == SenseKey.ILLEGAL_REQUEST.code() && isSet(offset, FixedSense.SKSV)) {
            line.add((isSet(offset, FixedSense.IN_CDB) ? "CDB" : "parameter")
                    + " byte " + (int) sense.getChar(offset + 1)
                    + (isSet(offset, FixedSense.BPV) ? " bit " + (u8(offset) & 7) : ""));
        }
    }

    private boolean isSet(int offset, int mask) {
        return (u8(offset) & mask) != 0;
    }

    private int u8(int offset) {
        return sense.get(offset) & 0xFF;
    }
}
