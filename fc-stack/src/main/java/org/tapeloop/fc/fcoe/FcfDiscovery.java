package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * Finds a forwarder for an ENode and stays in touch with it: VLAN discovery, solicitation, the choice by priority, and
 * keep-alives. If no forwarder names a VLAN, it solicits without one.
 */
final class FcfDiscovery {
    private static final Logger LOG = LoggerFactory.getLogger(FcfDiscovery.class);

    private static final Duration VLAN_WAIT = Duration.ofMillis(400);

    /** FC-BB-5's ADV_TOV, within which every FCF answers a solicitation. */
    private static final Duration ROUND = Duration.ofSeconds(2);

    /** Our choice: how long after the first answer a better one may still come. */
    private static final Duration CHOICE_WAIT = Duration.ofMillis(100);

    private static final Duration MIN_KEEP_ALIVE_PERIOD = Duration.ofMillis(250);
    private static final int SILENT_ROUNDS_BEFORE_WARNING = 5;
    private static final int MAX_REMEMBERED_FAILURES = 20;

    /** The ENode. */
    interface Owner {
        void onSelected();

        void onLost();
    }

    private final Enode.Settings settings;
    private final FcoeController controller;
    private final boolean discoversVlan;
    private final Owner owner;
    private final Timer step;
    private final Timer expiry;

    /** Forwarders that would not log this ENode in. They come last in the choice. */
    private final Set<MacAddress> failed = new HashSet<>();

    private @Nullable Advertisement candidate;
    private @Nullable Advertisement selected;
    private boolean awaitingVlan;
    private int rounds;

    FcfDiscovery(
            Enode.Settings settings,
            FcoeController controller,
            boolean discoversVlan,
            Scheduler scheduler,
            Owner owner) {
        this.settings = settings;
        this.controller = controller;
        this.discoversVlan = discoversVlan;
        this.owner = owner;
        step = new Timer(scheduler);
        expiry = new Timer(scheduler);
    }

    @Nullable
    Advertisement selected() {
        return selected;
    }

    void start() {
        stop();
        beginRound();
    }

    void stop() {
        step.stop();
        expiry.stop();
        candidate = null;
        selected = null;
        awaitingVlan = false;
        rounds = 0;
    }

    /** Gives up the forwarder and looks for one at once. */
    void lose(String why) {
        if (selected != null) {
            LOG.info("lost the FCoE switch {}: {}", selected.switchName(), why);
            controller.errors.increment(LinkError.LINK_FAILURE);
            start();
            owner.onLost();
        }
    }

    /** The forwarder refused FLOGI or ignored it, so after a pause another gets its turn. */
    void loginFailed() {
        if (selected != null) {
            if (failed.isEmpty()) {
                LOG.warn("the FCoE switch {} refused or ignored FLOGI; still trying", selected.switchName());
            }
            if (failed.contains(selected.mac()) || failed.size() >= MAX_REMEMBERED_FAILURES) {
                failed.clear();
            }
            failed.add(selected.mac());
            stop();
            step.start(ROUND, this::beginRound);
            owner.onLost();
        }
    }

    private void beginRound() {
        if (rounds++ == SILENT_ROUNDS_BEFORE_WARNING) {
            LOG.warn("no FCoE switch has answered {}; still asking", controller.mac);
        }
        if (!discoversVlan) {
            solicit();
            return;
        }
        awaitingVlan = true;
        controller.send(
                new FipMessage(FipOperation.VLAN_REQUEST, 0, List.of(FipDescriptor.mac(controller.mac))),
                FcoeController.ALL_FCFS);
        step.start(VLAN_WAIT, () -> {
            controller.plug().setVlan(VlanTag.NONE);
            solicit();
        });
    }

    /** Of several VLANs, each round tries the next. */
    void onVlanNotification(FipMessage message) throws MalformedFrameException {
        message.require(FipDescriptor.VLAN);
        if (awaitingVlan) {
            List<FipDescriptor> vlans = message.findAll(FipDescriptor.VLAN);
            controller.plug().setVlan(vlans.get((rounds - 1) % vlans.size()).asVlan());
            awaitingVlan = false;
            solicit();
        }
    }

    private void solicit() {
        sendSolicitation(FcoeController.ALL_FCFS);
        step.start(ROUND, this::beginRound);
    }

    private void sendSolicitation(MacAddress destination) {
        controller.send(
                new FipMessage(
                        FipOperation.SOLICITATION,
                        FipMessage.FPMA,
                        List.of(
                                FipDescriptor.mac(controller.mac),
                                FipDescriptor.name(settings.nodeName()),
                                FipDescriptor.maxFcoeSize(settings.fcoeBytes()))),
                destination);
    }

    void onAdvertisement(MacAddress source, Advertisement heard) throws MalformedFrameException {
        FcoeController.requireAddressed(heard.mac().equals(source), "an advertisement for another");
        if (selected != null) {
            if (heard.isFromSameFcf(selected)) {
                watch(heard);
            }
        } else if (!heard.has(FipMessage.FPMA | FipMessage.AVAILABLE)) {
            LOG.debug("the FCoE switch {} takes no logins", heard.switchName());
        } else if (!heard.has(FipMessage.SOLICITED)) {
            // Only the answer to a solicitation shows that full-sized frames get through.
            sendSolicitation(source);
        } else if (candidate == null) {
            candidate = heard;
            awaitingVlan = false;
            step.start(CHOICE_WAIT, this::select);
        } else if (preference().compare(heard, candidate) < 0) {
            candidate = heard;
        }
    }

    private Comparator<Advertisement> preference() {
        return Comparator.comparing((Advertisement fcf) -> failed.contains(fcf.mac()))
                .thenComparingInt(Advertisement::priority);
    }

    private void select() {
        watch(requireNonNull(candidate));
        keepAliveLater();
        owner.onSelected();
    }

    private void watch(Advertisement fcf) {
        selected = fcf;
        expiry.start(FcoeController.lifetime(period()), () -> lose("its advertisements stopped"));
    }

    private Duration period() {
        Duration asked = requireNonNull(selected).keepAlive().period();
        return asked.compareTo(MIN_KEEP_ALIVE_PERIOD) < 0 ? Fcf.FKA_ADV_PERIOD : asked;
    }

    private void keepAliveLater() {
        step.start(period(), () -> {
            sendKeepAlive(null);
            keepAliveLater();
        });
    }

    /** Sends a keep-alive for one VN_Port or, given null, for the ENode. */
    void sendKeepAlive(FipDescriptor.@Nullable VxPort vnPort) {
        if (selected == null || selected.keepAlive().disabled()) {
            return;
        }
        FipDescriptor enode = FipDescriptor.mac(controller.mac);
        controller.send(
                new FipMessage(
                        FipOperation.KEEP_ALIVE,
                        FipMessage.FPMA,
                        vnPort == null ? List.of(enode) : List.of(enode, FipDescriptor.vxPort(vnPort))),
                selected.mac(),
                vnPort == null ? controller.mac : vnPort.mac(),
                0);
    }
}
