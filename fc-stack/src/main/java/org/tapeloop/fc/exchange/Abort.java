package org.tapeloop.fc.exchange;

import io.netty.buffer.Unpooled;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.statistics.FcTimer;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.fc.statistics.Recovery;

/**
 * Aborts an exchange as FCP-2 describes: ABTS, once more after E_D_TOV without an answer, and after BA_ACC an RRQ. The
 * exchange's identifier stays reserved until then, so that a late frame cannot land in a new exchange.
 */
final class Abort implements ExchangeHandler {
    private static final int ATTEMPTS = 2;

    private final ExchangeManager manager;
    private final Exchange exchange;
    private @Nullable Consumer<Boolean> waiting;
    private int attempts;

    Abort(ExchangeManager manager, Exchange exchange, Consumer<Boolean> then) {
        this.manager = manager;
        this.exchange = exchange;
        waiting = then;
    }

    void start() {
        attempts++;
        manager.statistics().recoveries.increment(Recovery.ABTS);
        exchange.startTimer(FcTimer.E_D_TOV, manager.timeouts().eDTov());
        exchange.send(RCtl.ABTS, FcType.BLS, Unpooled.EMPTY_BUFFER, FCtl.SEQUENCE_INITIATIVE, 0);
    }

    @Override
    public void onFrame(Frame frame) {
        if (waiting == null) {
            return;
        }
        if (frame.header().rCtl() == RCtl.BA_ACC) {
            exchange.startTimer(FcTimer.R_A_TOV, manager.timeouts().sequenceQualifier());
            report(true);
        } else if (frame.header().rCtl() == RCtl.BA_RJT) {
            // The other end knows no such exchange, so there is nothing left to abort.
            exchange.close(Outcome.ABORTED);
        }
    }

    @Override
    public void onTimeout(FcTimer timer) {
        if (waiting == null) {
            manager.statistics().recoveries.increment(Recovery.RRQ);
            manager.request(
                    exchange.route(),
                    Service.EXTENDED,
                    exchange.address().encode(ElsCommand.RRQ),
                    0,
                    reply -> exchange.close(Outcome.ABORTED));
            return;
        }
        manager.statistics().timeouts.increment(timer);
        if (attempts < ATTEMPTS) {
            start();
        } else {
            report(false);
            exchange.close(Outcome.ABORTED);
        }
    }

    @Override
    public void onClosed(Outcome outcome) {
        report(true);
    }

    private void report(boolean answered) {
        Consumer<Boolean> listener = waiting;
        waiting = null;
        if (listener != null) {
            listener.accept(answered);
        }
    }
}
