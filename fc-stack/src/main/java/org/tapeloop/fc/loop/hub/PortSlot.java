package org.tapeloop.fc.loop.hub;

import java.util.List;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopPort;

/** A hub's slot for a port of this process, with no 8B/10B coding. It is in the loop while the port is started. */
final class PortSlot extends Slot {
    private final LoopPort port;
    private final WordSink receiver;

    PortSlot(Hub hub, LoopPort port, RingQueue queue) {
        super(hub, port.settings().name());
        this.port = port;
        receiver = port.connect(queue.from(this, false));
    }

    @Override
    WordSink device() {
        return receiver;
    }

    @Override
    SlotStatus status() {
        boolean addressed = isInserted() && port.alpa() != Alpa.NONE;
        return new SlotStatus(name, bypass, addressed ? List.of(port.alpa()) : List.of(), port.state(), 0);
    }

    @Override
    void setBypassedByOperator(boolean bypassed) {
        if (bypassed) {
            leave(Bypass.OPERATOR);
        } else if (bypass == Bypass.OPERATOR) {
            bypass = Bypass.OFFLINE;
            onHoldWhileBypassed(emitted);
        }
    }

    @Override
    boolean originate(RingChange change) {
        if (change == RingChange.FIBRE_OUT) {
            port.announceLip();
        }
        return change == RingChange.FIBRE_IN
                ? port.initializeLoop(Lip.F7, Lip.F7)
                : port.initializeLoop(Lip.F8, Lip.source(port.alpa()));
    }

    @Override
    boolean drainLoop(Runnable then) {
        return isInserted() && port.drainLoop(then);
    }

    @Override
    boolean takesPart() {
        return !port.isBypassed();
    }

    @Override
    void emitHold(int word) {
        if (word == OLS) {
            emitted = OLS;
            leave(Bypass.OFFLINE);
        } else {
            super.emitHold(word);
        }
    }

    /** Inserts an offline port when it sends a LIP. A port that starts is given OLS, so it holds its LIP until then. */
    @Override
    void onHoldWhileBypassed(int word) {
        emitted = word;
        if (isLip(word) && bypass == Bypass.OFFLINE) {
            hub.insert(this);
            next.hold(word);
        }
    }

    private void leave(Bypass reason) {
        hub.bypass(this, reason);
        hold(OLS);
    }
}
