package org.tapeloop.adapter.port;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.Outcome;
import org.tapeloop.runtime.Timer;

/**
 * Sends link service requests across loop initializations. One that a LIP interrupts is sent again once the loop is up.
 * A driver takes a failed ADISC for a lost device, so two LIPs in a row would otherwise end a backup.
 */
final class LinkRequests {
    /** How long requests wait for a loop to come up. Linux gives up on a login after 22 s. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final int MAX_SENDS = 8;
    private static final int MAX_HELD = 512;
    private static final Reply UNREACHABLE = new Reply.Failed(Outcome.UNREACHABLE);

    /** Sends a request once. */
    interface Sender {
        void send(Consumer<Reply> then);
    }

    private record Held(Sender sender, Consumer<Reply> then, int sends) {}

    private final LocalPort port;
    private final Timer patience;
    private final List<Held> held = new ArrayList<>();

    LinkRequests(LocalPort port) {
        this.port = port;
        patience = new Timer(port.scheduler());
    }

    void send(Sender sender, Consumer<Reply> then) {
        send(new Held(sender, then, 0));
    }

    /**
     * Sends a request for an address that has no login to vouch for it. After a LIP another port may have that address,
     * so it is repeated only if it is for one of the fabric's servers.
     */
    void sendTo(int portId, Sender sender, Consumer<Reply> then) {
        if (PortId.isWellKnown(portId)) {
            send(sender, then);
        } else if (port.isOnline()) {
            sender.send(then);
        } else {
            port.scheduler().execute(() -> then.accept(UNREACHABLE));
        }
    }

    /** Whether too many requests are waiting for the loop. */
    boolean isFull() {
        return held.size() >= MAX_HELD;
    }

    private void send(Held request) {
        if (port.isOnline()) {
            request.sender.send(reply -> {
                if (reply.equals(UNREACHABLE) && !port.isOnline() && request.sends < MAX_SENDS) {
                    send(new Held(request.sender, request.then, request.sends + 1));
                } else {
                    request.then.accept(reply);
                }
            });
        } else if (port.loop() == null) {
            port.scheduler().execute(() -> request.then.accept(UNREACHABLE));
        } else {
            held.add(request);
            if (!patience.isRunning()) {
                patience.start(PATIENCE, this::fail);
            }
        }
    }

    void resume() {
        take().forEach(this::send);
    }

    void fail() {
        take().forEach(request -> request.then.accept(UNREACHABLE));
    }

    private List<Held> take() {
        patience.stop();
        List<Held> taken = List.copyOf(held);
        held.clear();
        return taken;
    }
}
