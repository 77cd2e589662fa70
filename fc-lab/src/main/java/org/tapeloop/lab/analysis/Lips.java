package org.tapeloop.lab.analysis;

import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.tapeloop.text.Plurals;

/** Reports a loop initialization that comes while commands are open, or between two blocks of a stream. */
final class Lips {
    /** A stream that has paused for this long is taken to have ended. */
    private static final long PAUSE_MICROS = 1_000_000;

    private final Findings findings;
    /** The last LIP, if no command was open then. */
    private @Nullable Step quietLip;

    Lips(Findings findings) {
        this.findings = findings;
    }

    /** @param open the commands in flight, the oldest first */
    void onLip(Step lip, Collection<Command> open) {
        quietLip = lip;
        Command oldest = open.isEmpty() ? null : open.iterator().next();
        if (oldest != null && oldest.route.showsAnswers()) {
            quietLip = null;
            findings.add(
                    Finding.Kind.LIP_DURING_IO,
                    oldest.route,
                    "The loop initialized with " + Plurals.count(open.size(), "command") + " in flight.",
                    lip,
                    oldest.sent());
        }
    }

    /** A LIP between two blocks of a stream shows only when the stream goes on. */
    void onCommand(Command next) {
        Command last = next.route.session.lastGood;
        if (quietLip != null
                && last != null
                && (next.isTapeTransfer() || next.isBlockTransfer())
                && last.opcode == next.opcode
                && last.endFrame < quietLip.frame()
                && quietLip.micros() - last.endMicros < PAUSE_MICROS) {
            findings.add(
                    Finding.Kind.LIP_DURING_IO,
                    next.route,
                    "The loop initialized between one " + next.name + " and the next.",
                    quietLip,
                    last.sent(),
                    next.sent());
            quietLip = null;
        }
    }
}
