package org.tapeloop.scsi.sense;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A condition, before a model's {@link SenseFormat} lays it out. Begin with {@link SenseKey#with}.
 *
 * @param vendorBytes values by their offset in the encoded sense data
 */
public record Sense(
        SenseKey key,
        AdditionalSense additional,
        Set<Flag> flags,
        OptionalLong information,
        @Nullable FieldPointer pointer,
        Map<Integer, Integer> vendorBytes) {
    public static final Sense NONE = SenseKey.NO_SENSE.with(Asc.NO_ADDITIONAL_SENSE_INFORMATION);
    public static final Sense INTERNAL_FAILURE = SenseKey.HARDWARE_ERROR.with(Asc.INTERNAL_TARGET_FAILURE);

    /** The single bits of sense data. */
    public enum Flag {
        FILEMARK,
        EOM,
        ILI,
        /** The error belongs to an earlier command: response code 71h. */
        DEFERRED
    }

    public Sense {
        flags = Set.copyOf(flags);
        vendorBytes = Map.copyOf(vendorBytes);
    }

    public static Sense illegalRequest(AdditionalSense additional) {
        return SenseKey.ILLEGAL_REQUEST.with(additional);
    }

    public static Sense unitAttention(AdditionalSense additional) {
        return SenseKey.UNIT_ATTENTION.with(additional);
    }

    public boolean is(AdditionalSense other) {
        return additional.code() == other.code();
    }

    public boolean has(Flag flag) {
        return flags.contains(flag);
    }

    public Sense with(Flag flag) {
        Set<Flag> more = EnumSet.of(flag);
        more.addAll(flags);
        return new Sense(key, additional, more, information, pointer, vendorBytes);
    }

    /** Sets the information field and its Valid bit. A negative residue is sent in two's complement. */
    public Sense withInformation(long value) {
        return new Sense(key, additional, flags, OptionalLong.of(value), pointer, vendorBytes);
    }

    public Sense at(@Nullable FieldPointer field) {
        return new Sense(key, additional, flags, information, field, vendorBytes);
    }

    public Sense withVendorByte(int offset, int value) {
        Map<Integer, Integer> more = new HashMap<>(vendorBytes);
        more.put(offset, value);
        return new Sense(key, additional, flags, information, pointer, more);
    }

    /** Key, ASC and ASCQ in hexadecimal, such as {@code 5/24/00}. */
    public String code() {
        return SenseText.code(key.code(), additional.code());
    }

    @Override
    public String toString() {
        return SenseText.describe(SenseFormat.SHORTEST.encode(this), List.of(additional));
    }
}
