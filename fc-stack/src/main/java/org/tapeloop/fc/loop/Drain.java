package org.tapeloop.fc.loop;

import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.OrderedSet;

/**
 * Empties the loop of frames before a host joins or leaves, so that the LIP which follows loses none. This is our own
 * use of MRK, whose meaning FC-AL leaves to vendors.
 *
 * <p>A port that receives the MRK (the "mark") pauses: it closes its circuit, and keeps its unsent frames until the
 * loop has initialized. The originator sends the mark round twice. After the first lap every port has paused. Nothing
 * overtakes on a loop, and no frame travels a whole lap, so after the second lap every frame that was sent has arrived.
 */
public final class Drain {
    private static final Logger LOG = LoggerFactory.getLogger(Drain.class);

    /** MK_TP, the third byte of the MRK. The fourth is the originator's AL_PA. */
    private static final int MARK_TYPE = 0xF7;

    private static final int LAPS = 2;

    private final PortContext port;
    private final LoopAccess access;
    private final KeptFrames kept;
    private final Watchdog markLost;
    private final Watchdog lipOverdue;
    private final List<Runnable> waiting = new ArrayList<>();
    private boolean paused;
    private int lapsLeft;

    /** @param onStuck asks for a LIP, when the one that was announced does not come */
    Drain(PortContext port, LoopAccess access, KeptFrames kept, Runnable onStuck) {
        this.port = port;
        this.access = access;
        this.kept = kept;
        markLost = new Watchdog(port.scheduler, Timeouts.DRAIN, this::giveUp);
        lipOverdue = new Watchdog(port.scheduler, Timeouts.LP_TOV, onStuck);
    }

    /** Whether this signal asks the ports to pause for a LIP. */
    public static boolean isMark(int signal) {
        return OrderedSet.MRK.matches(signal) && OrderedSet.y(signal) == MARK_TYPE;
    }

    /** True from the mark to the end of the initialization that it announces. */
    boolean isPaused() {
        return paused;
    }

    /** Drains the loop, after any initialization that is under way. {@code then} runs later, and must cause a LIP. */
    void request(Runnable then) {
        waiting.add(then);
        if (!port.state.isInitializing() && lapsLeft == 0) {
            begin();
        }
    }

    /** Sends the mark once, ahead of a LIP that cannot wait. Queued frames are kept, and those in flight are lost. */
    void announce() {
        pause();
        port.out().signal(OrderedSet.MRK.word(MARK_TYPE, port.alpa));
    }

    void onMark(int mark) {
        if (OrderedSet.x(mark) != port.alpa) {
            pause();
            port.out().signal(mark);
        } else if (lapsLeft > 1) {
            lapsLeft--;
            port.out().signal(mark);
        } else if (lapsLeft == 1) {
            finish();
        }
    }

    /** Handles a LIP. If no mark announced it, frames kept from an earlier drain are dropped, as queued ones are. */
    void onLip() {
        lapsLeft = 0;
        markLost.stop();
        lipOverdue.stop();
        if (!paused) {
            kept.clear();
        }
    }

    /** The loop is up again. A drain that another port's LIP has cut short starts over. */
    void onLoopUp() {
        paused = false;
        if (!waiting.isEmpty()) {
            begin();
        }
    }

    /** Drops the kept frames, because the port has lost its logins. Callers that wait for the drain go on at once. */
    void cancel() {
        paused = false;
        lipOverdue.stop();
        kept.clear();
        finish();
    }

    private void begin() {
        lapsLeft = LAPS;
        markLost.restart();
        announce();
    }

    private void pause() {
        if (!paused) {
            paused = true;
            lipOverdue.restart();
            access.pause(kept);
        }
    }

    private void giveUp() {
        LOG.warn(
                "{}: the loop has not drained in {} s, so its initialization may lose frames",
                port.settings.name(),
                Timeouts.DRAIN.toSeconds());
        finish();
    }

    private void finish() {
        lapsLeft = 0;
        markLost.stop();
        waiting.forEach(port.scheduler::execute);
        waiting.clear();
    }
}
