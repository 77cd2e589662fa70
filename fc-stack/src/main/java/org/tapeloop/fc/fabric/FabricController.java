package org.tapeloop.fc.fabric;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.ExchangeManager;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * SCR and RSCN at FFFFFDh. A registered port has one RSCN outstanding at a time, and changes that come meanwhile go
 * together in the next. Only the events that the fabric detects are reported.
 */
final class FabricController {
    /** How long changes are gathered, so that a port's registrations, or a library's ports, make one RSCN. */
    private static final Duration GATHERING_TIME = Duration.ofMillis(10);

    private static final int ATTEMPTS = 3;

    /** More changes than these are reported as one of the whole fabric. */
    private static final int MAX_PAGES = 32;

    private static final int WHOLE_FABRIC = 0x03 << 24;
    private static final int FABRIC_DETECTED = 0x01;
    private static final int FULL_REGISTRATION = 0x03;
    private static final int CLEAR_REGISTRATION = 0xFF;

    private final Directory directory;
    private final ExchangeManager exchanges;
    private final Scheduler scheduler;
    private final Map<NxPort, Subscriber> subscribers = new LinkedHashMap<>();

    FabricController(Directory directory, ExchangeManager exchanges, Scheduler scheduler) {
        this.directory = directory;
        this.exchanges = exchanges;
        this.scheduler = scheduler;
    }

    void register(NxPort port, Request request) throws MalformedFrameException {
        MalformedFrameException.require(request.payload(), 8, "SCR");
        int function = request.payload().slice().getUnsignedByte(7);
        if (function == 0 || (function > FULL_REGISTRATION && function != CLEAR_REGISTRATION)) {
            request.reject(LsRjt.INVALID_OPTIONS);
            return;
        }
        if (function == CLEAR_REGISTRATION) {
            unregister(port);
        } else if ((function & FABRIC_DETECTED) != 0) {
            subscribers.computeIfAbsent(port, Subscriber::new);
        }
        request.accept(ElsCommand.LS_ACC.payload());
    }

    boolean isRegistered(NxPort port) {
        return subscribers.containsKey(port);
    }

    private void unregister(NxPort port) {
        Subscriber subscriber = subscribers.remove(port);
        if (subscriber != null) {
            subscriber.timer.stop();
            subscriber.pages.clear();
        }
    }

    void onLogout(NxPort port) {
        unregister(port);
        changed(port);
    }

    void stop() {
        List.copyOf(subscribers.keySet()).forEach(this::unregister);
    }

    void changed(NxPort port) {
        changed(port, listener -> true);
    }

    void changed(NxPort port, Predicate<NxPort> toWhom) {
        for (Subscriber subscriber : subscribers.values()) {
            if (subscriber.port != port && toWhom.test(subscriber.port) && directory.sees(subscriber.port, port)) {
                subscriber.add(port.portId);
            }
        }
    }

    private final class Subscriber {
        private final NxPort port;
        private final Timer timer = new Timer(scheduler);
        private final Set<Integer> pages = new LinkedHashSet<>();
        private boolean awaitingReply;
        private int failures;

        Subscriber(NxPort port) {
            this.port = port;
        }

        void add(int page) {
            pages.add(page);
            if (pages.size() > MAX_PAGES || pages.contains(WHOLE_FABRIC)) {
                pages.clear();
                pages.add(WHOLE_FABRIC);
            }
            sendSoon();
        }

        private void sendSoon() {
            if (!pages.isEmpty() && !awaitingReply && !timer.isRunning()) {
                timer.start(GATHERING_TIME, this::send);
            }
        }

        private void send() {
            Rscn change = new Rscn(List.copyOf(pages));
            pages.clear();
            awaitingReply = true;
            exchanges.request(port.routeFrom(PortId.FABRIC_CONTROLLER), Service.EXTENDED, change.encode(), 0, reply -> {
                awaitingReply = false;
                if (reply instanceof Reply.Failed && isRegistered(port) && ++failures < ATTEMPTS) {
                    change.pages().forEach(this::add);
                } else {
                    failures = 0;
                    sendSoon();
                }
            });
        }
    }
}
