package org.tapeloop.fc.loop;

import static org.tapeloop.fc.loop.PortContext.ARB_F0;
import static org.tapeloop.fc.loop.PortContext.IDLE;

import org.tapeloop.fc.coding.OrderedSet;

/**
 * The current fill word, and with it arbitration and the access fairness window.
 *
 * <p>A port arbitrates by putting its ARB in place of every fill word of lower priority, and has won when that comes
 * back. The winner sends ARB(F0), which returns only once nobody is arbitrating; it then sends IDLE, and IDLE lets the
 * ports that have had their turn arbitrate again.
 */
final class Arbiter {
    private final PortContext port;

    // The history variables of FC-AL-2.
    private boolean access = true;
    private boolean arbPend;
    private boolean arbWon;
    private boolean xmit2Idles;
    private int currentFillWord = IDLE;

    Arbiter(PortContext port) {
        this.port = port;
    }

    boolean isPending() {
        return arbPend;
    }

    boolean ownsLoop() {
        return arbWon;
    }

    boolean ownArbIsBack() {
        return arbPend && port.received == ownArb();
    }

    /** For the owner: whether another port is arbitrating. */
    boolean othersWait() {
        return isPortArb(port.received) && port.received != ownArb();
    }

    /** For the owner: whether every port has had its turn, so that it may open another without arbitrating. */
    boolean mayTransfer() {
        return currentFillWord == IDLE && !othersWait();
    }

    /**
     * Starts to arbitrate if fairness allows. This cannot be withdrawn, because only its own port may take an ARB off
     * the loop.
     */
    void arbitrate() {
        if (!arbPend && (access || port.settings.flPort())) {
            arbPend = true;
            update();
        }
    }

    void win() {
        arbPend = false;
        arbWon = true;
        access = false;
        xmit2Idles = false;
        send(ARB_F0);
    }

    /**
     * Gives up the loop. A waiting port's ARB is passed on before this port can send a new one, so that even an
     * FL_Port, which is not bound by fairness, cannot starve it.
     */
    void release() {
        arbWon = false;
        update();
    }

    /** Sends the fill word that the received one calls for. */
    void update() {
        int received = port.received;
        if (arbWon) {
            // Only an IDLE that follows our own ends this fairness window. An earlier one is from the last window.
            access |= received == IDLE && currentFillWord == IDLE;
            send(received == ARB_F0 ? IDLE : currentFillWord);
        } else if (OrderedSet.LPB.matches(received) || OrderedSet.LPE.matches(received)) {
            port.hold(received);
        } else {
            repeat(received);
        }
    }

    private void repeat(int received) {
        if (received == ARB_F0) {
            xmit2Idles = true;
        } else if (received == IDLE) {
            access = true;
            if (xmit2Idles) {
                // Pass the IDLE on before our ARB replaces it, so that ports downstream see that the window has ended.
                xmit2Idles = false;
                send(IDLE);
            }
        }
        if (arbPend) {
            send(isPortArb(received) && OrderedSet.x(received) < port.alpa ? received : ownArb());
        } else if (received == ownArb() || (received == ARB_F0 && currentFillWord == IDLE)) {
            send(IDLE);
        } else {
            send(received);
        }
    }

    private void send(int fillWord) {
        currentFillWord = fillWord;
        port.hold(fillWord);
    }

    private int ownArb() {
        return OrderedSet.ARB.word(port.alpa, port.alpa);
    }

    private static boolean isPortArb(int word) {
        return OrderedSet.ARB.matches(word) && word != ARB_F0;
    }
}
