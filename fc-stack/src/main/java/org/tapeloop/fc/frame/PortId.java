package org.tapeloop.fc.frame;

/** 24-bit address identifiers, which travel as plain ints: domain, area, and port or AL_PA. */
public final class PortId {
    public static final int MANAGEMENT_SERVER = 0xFFFFFA;
    public static final int DIRECTORY_SERVER = 0xFFFFFC;
    public static final int FABRIC_CONTROLLER = 0xFFFFFD;
    public static final int F_PORT = 0xFFFFFE;

    private PortId() {}

    public static boolean isWellKnown(int portId) {
        return portId >= 0xFFFFF0;
    }

    /** As Wireshark shows it: {@code 01.02.ef}. */
    public static String format(int portId) {
        return "%02x.%02x.%02x".formatted(portId >>> 16, portId >>> 8 & 0xFF, portId & 0xFF);
    }
}
