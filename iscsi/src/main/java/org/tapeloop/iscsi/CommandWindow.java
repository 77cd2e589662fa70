package org.tapeloop.iscsi;

/** The CmdSNs that a session takes next (RFC 7143, 4.2.2.1). They wrap round, so they are compared by subtraction. */
final class CommandWindow {
    private int expected;
    private int max;

    void start(int cmdSn) {
        expected = cmdSn;
        max = cmdSn + Limits.COMMANDS - 1;
    }

    int expected() {
        return expected;
    }

    int max() {
        return max;
    }

    boolean contains(int cmdSn) {
        return cmdSn - expected >= 0 && max - cmdSn >= 0;
    }

    void advance() {
        expected++;
    }

    /** Makes room for as many commands as may join those that are open. MaxCmdSN never goes back. */
    void reopen(int openCommands) {
        max += Math.max(0, expected + Limits.COMMANDS - 1 - openCommands - max);
    }
}
