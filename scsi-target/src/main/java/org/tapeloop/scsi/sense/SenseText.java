package org.tapeloop.scsi.sense;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Words for sense data from any device, as {@link SenseParser} reads it. */
public final class SenseText {
    private static final int FIRST_VENDOR_CODE = 0x80;
    private static final int DIAGNOSTIC_FAILURE = 0x40;

    private SenseText() {}

    /** One line, such as {@code ILLEGAL REQUEST, invalid field in cdb (5/24/00), CDB byte 2 bit 5}. */
    public static String describe(byte[] sense) {
        return describe(sense, List.of());
    }

    /** The same, with names for the codes that the device adds to {@link Asc}. The first that fits is used. */
    public static String describe(byte[] sense, List<? extends AdditionalSense> own) {
        if (sense.length == 0) {
            return "no sense data";
        }
        return SenseParser.parse(sense)
                .map(parsed -> line(parsed, own, SenseParser.isDescriptorFormat(sense)))
                .orElseGet(() -> "sense data of unknown format %02Xh".formatted(SenseParser.responseCode(sense)));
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

    /** The details come in the order of their bytes, which puts the stream bits last in descriptor format. */
    private static String line(Sense sense, List<? extends AdditionalSense> own, boolean descriptorFormat) {
        List<String> parts = new ArrayList<>();
        sense.information().ifPresent(value -> parts.add("information " + value));
        FieldPointer pointer = sense.pointer();
        if (pointer != null) {
            parts.add((pointer.inCdb() ? "CDB" : "parameter") + " byte " + pointer.offset()
                    + (pointer.bit() == FieldPointer.WHOLE_BYTES ? "" : " bit " + pointer.bit()));
        }
        List<String> streamBits = Stream.of(Sense.Flag.FILEMARK, Sense.Flag.EOM, Sense.Flag.ILI)
                .filter(sense::has)
                .map(Sense.Flag::name)
                .toList();
        parts.addAll(descriptorFormat ? parts.size() : 0, streamBits);
        if (sense.has(Sense.Flag.DEFERRED)) {
            parts.add("deferred");
        }
        parts.add(0, sense.key().name().replace('_', ' ') + ", " + nameOf(sense, own) + " (" + sense.code() + ")");
        return String.join(", ", parts);
    }

    private static String nameOf(Sense sense, List<? extends AdditionalSense> own) {
        return Stream.concat(Stream.of(sense.additional()), own.stream())
                .filter(known -> sense.is(known) && !known.name().isEmpty())
                .map(known -> known.name().replace('_', ' ').toLowerCase(Locale.ROOT))
                .findFirst()
                .orElse(isVendorSpecific(sense.additional().code()) ? "vendor-specific code" : "unlisted code");
    }
}
