package org.tapeloop.lab.fault;

import java.util.List;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.loop.Lip;

/** The LIPs that rules may give by name. */
public enum LipKind {
    NEW_PORT(Lip.F7, Lip.F7),
    REINITIALIZE(Lip.F7, LipKind.SENDER),
    LOOP_FAILURE(Lip.F8, LipKind.SENDER),
    RESET(LipKind.STRUCK_PORT, LipKind.SENDER),
    RESET_ALL(Lip.EVERY_PORT, LipKind.SENDER);

    /** These stand for AL_PAs that are known only when the rule fires. */
    static final int SENDER = -1;

    static final int STRUCK_PORT = -2;

    private final int byte3;
    private final int byte4;

    LipKind(int byte3, int byte4) {
        this.byte3 = byte3;
        this.byte4 = byte4;
    }

    static List<Integer> parse(String text) {
        List<Integer> bytes = Values.namedBytes(text, values(), kind -> List.of(kind.byte3, kind.byte4), "F8/F7");
        if (bytes.stream().anyMatch(value -> value >= 0 && !OrderedSet.isNeutral(value))) {
            throw new IllegalArgumentException("'" + text + "' is no LIP: each byte is an AL_PA, F7, F8 or FF");
        }
        return bytes;
    }
}
