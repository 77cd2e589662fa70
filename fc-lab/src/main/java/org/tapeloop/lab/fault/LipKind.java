package org.tapeloop.lab.fault;

import java.util.List;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.loop.Lip;

/** The LIPs that rules may give by name. */
enum LipKind {
    NEW_PORT(Lip.F7, Lip.F7),
    REINITIALIZE(Lip.F7, LipKind.SENDER),
    LOOP_FAILURE(Lip.F8, LipKind.SENDER),
    RESET(LipKind.STRUCK_PORT, LipKind.SENDER),
    RESET_ALL(Lip.EVERY_PORT, LipKind.SENDER);

    /** Stands for the AL_PA of the port that sends the LIP, which is known only when the rule fires. */
    static final int SENDER = -1;

    /** Stands for the AL_PA of the port that the rule strikes. */
    static final int STRUCK_PORT = -2;

    private final int byte3;
    private final int byte4;

    LipKind(int byte3, int byte4) {
        this.byte3 = byte3;
        this.byte4 = byte4;
    }

    /** Bytes 3 and 4 of the ordered set. */
    List<Integer> bytes() {
        return List.of(byte3, byte4);
    }

    static List<Integer> parse(String text) {
        List<Integer> bytes = ValueParsers.namedBytes(text, values(), LipKind::bytes, "F8/F7");
        if (bytes.stream().anyMatch(value -> value >= 0 && !OrderedSet.isNeutral(value))) {
            throw new IllegalArgumentException("'" + text + "' is no LIP: each byte is an AL_PA, F7, F8 or FF");
        }
        return bytes;
    }
}
