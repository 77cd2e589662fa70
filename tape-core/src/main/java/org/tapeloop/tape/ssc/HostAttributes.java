package org.tapeloop.tape.ssc;

import java.util.Map;

/** The attributes that a host may write, and the lengths that SPC gives them. */
public final class HostAttributes {
    private static final int VOLUME_COHERENCY_INFORMATION = 0x080C;
    private static final int FIRST_VENDOR_SPECIFIC = 0x1400;
    private static final int LAST_VENDOR_SPECIFIC = 0x17FF;

    private static final Map<Integer, Integer> LENGTHS = Map.ofEntries(
            Map.entry(0x0800, 8), // application vendor
            Map.entry(0x0801, 32), // application name
            Map.entry(0x0802, 8), // application version
            Map.entry(0x0803, 160), // user medium text label
            Map.entry(0x0804, 12), // date and time last written
            Map.entry(0x0805, 1), // text localization identifier
            Map.entry(0x0806, 32), // barcode
            Map.entry(0x0807, 80), // owning host textual name
            Map.entry(0x0808, 160), // media pool
            Map.entry(0x0809, 16), // partition user text label
            Map.entry(0x080A, 1), // load/unload at partition
            Map.entry(0x080B, 16), // application format version
            Map.entry(0x0820, 36), // medium globally unique identifier
            Map.entry(0x0821, 36)); // media pool globally unique identifier

    private HostAttributes() {}

    public static boolean includes(int id) {
        return LENGTHS.containsKey(id)
                || id == VOLUME_COHERENCY_INFORMATION
                || (id >= FIRST_VENDOR_SPECIFIC && id <= LAST_VENDOR_SPECIFIC);
    }

    /** A length of 0 deletes. */
    public static boolean takes(int id, int length) {
        return length == 0 || LENGTHS.getOrDefault(id, length) == length;
    }
}
