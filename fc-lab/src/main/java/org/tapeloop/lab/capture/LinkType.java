package org.tapeloop.lab.capture;

import org.jspecify.annotations.Nullable;

/** The link types of pcap and pcapng that can carry Fibre Channel frames. */
public enum LinkType {
    ETHERNET(1),
    /** Linux's "cooked" header, which {@code tcpdump -i any} puts in place of Ethernet's. */
    LINUX_SLL(113),
    /** A Fibre Channel frame from its header on. */
    FC_2(224),
    /** A Fibre Channel frame from SOF to EOF. */
    FC_2_WITH_FRAME_DELIMS(225),
    LINUX_SLL2(276);

    private final int number;

    LinkType(int number) {
        this.number = number;
    }

    public int number() {
        return number;
    }

    /** Whether its packets are Fibre Channel frames with no Ethernet around them. */
    public boolean isNativeFibreChannel() {
        return this == FC_2 || this == FC_2_WITH_FRAME_DELIMS;
    }

    public static @Nullable LinkType of(int number) {
        for (LinkType type : values()) {
            if (type.number == number) {
                return type;
            }
        }
        return null;
    }
}
