package org.tapeloop.lab.analysis;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.MalformedFrameException;

/** Reports the frames that FCP does not allow: those that cannot be read, and those that overrun their command. */
final class MalformedFrames {
    private final Findings findings;

    MalformedFrames(Findings findings) {
        this.findings = findings;
    }

    /** Reports a command's first frame whose data, or request for data, ends beyond FCP_DL. */
    void checkLength(Command command, Seen seen, String what, long end) {
        // A command that both reads and writes has a second length.
        if (command.length >= 0
                && end > command.length
                && !(command.reads && command.writes)
                && command.ending == null
                && !command.overran) {
            command.overran = true;
            report(seen, command, what + " up to offset " + end + ", where FCP_DL is " + command.length);
        }
    }

    /** A frame that the capture has cut is not at fault. */
    void report(Seen seen, @Nullable Command command, MalformedFrameException cause) {
        if (!seen.isCut()) {
            report(seen, command, String.valueOf(cause.getMessage()));
        }
    }

    void report(Seen seen, @Nullable Command command, String what) {
        findings.add(
                Finding.Kind.MALFORMED_FRAME,
                seen.route(),
                seen.route().from + " sent a frame that FCP does not allow: " + what + ".",
                seen.step(seen.kind().name()),
                command == null ? null : command.sent());
    }
}
