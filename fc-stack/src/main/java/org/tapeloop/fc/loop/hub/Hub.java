package org.tapeloop.fc.loop.hub;

import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.Pipe;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * A loop hub: a ring of slots in the order in which they were added, skipping those that are bypassed. Every change of
 * the ring causes a LIP. Before a fibre joins, the loop is drained of frames, so that its LIP loses none. Everything
 * runs on the hub's scheduler; the counters may be read from any thread.
 */
public final class Hub {
    /** Enough for a full loop with one port on each fibre, and one more port, which finds no AL_PA free. */
    public static final int MAX_FIBRES = 128;

    /** A data frame with a longer payload is bulk data. The answer to an INQUIRY is not. */
    private static final int MAX_SHORT_DATA_BYTES = 255;

    private static final Logger LOG = LoggerFactory.getLogger(Hub.class);

    /** A fibre that has not once joined the loop in this time is unplugged when a new one needs its slot. */
    private static final Duration JOIN_TIMEOUT = Duration.ofSeconds(10);

    private final Scheduler scheduler;
    private final ByteBufAllocator allocator;
    private final Counters<LinkError> errors = new Counters<>(LinkError.class);
    private final Counters<Drop> drops = new Counters<>(Drop.class);
    private final Counters<Bypass> bypasses = new Counters<>(Bypass.class);
    private final RingQueue queue;
    private final List<Slot> slots = new ArrayList<>();
    private final List<FibreSlot> fibres = new ArrayList<>();
    private Consumer<Frame> tap = frame -> {};
    private BooleanSupplier bulkWanted = () -> false;
    private boolean tapped;
    private boolean admissionDue;
    private boolean draining;

    /** @param allocator for the bytes and frames of fibres */
    public Hub(Scheduler scheduler, ByteBufAllocator allocator) {
        this.scheduler = scheduler;
        this.allocator = allocator;
        queue = new RingQueue(scheduler, drops);
    }

    /** Gives a port of this process a permanent slot. The port is in the loop whenever it is started. */
    public void add(LoopPort port) {
        slots.add(new PortSlot(this, port, queue));
    }

    /**
     * Puts a port of this process at the end of a coded fibre, as one in another process is.
     *
     * @param wrapper is given the hub's end of the fibre, and returns the stream to use
     */
    public void addOnFibre(LoopPort port, UnaryOperator<ByteStream> wrapper) {
        Pipe pipe = new Pipe(scheduler);
        plug(port.settings().name(), wrapper.apply(pipe.near()), port::onlyRepeats);
        port.attach(pipe.far(), allocator);
    }

    /**
     * Plugs a fibre in, with one port or a whole hub at its other end. It is pulled out when the stream closes.
     *
     * @return false, with the stream closed, if the hub has {@link #MAX_FIBRES} already
     */
    public boolean plug(String name, ByteStream stream) {
        return plug(name, stream, () -> false);
    }

    private boolean plug(String name, ByteStream stream, BooleanSupplier farEndRepeats) {
        if (fibres.size() == MAX_FIBRES) {
            fibres.stream()
                    .filter(fibre -> fibre.hasFailedToJoinFor(JOIN_TIMEOUT))
                    .findFirst()
                    .ifPresent(this::unplug);
        }
        if (fibres.size() == MAX_FIBRES) {
            LOG.warn("Fibre {} is refused: the hub has {} already", name, MAX_FIBRES);
            stream.close();
            return false;
        }
        LOG.info("Fibre {} is plugged in", name);
        FibreSlot fibre = new FibreSlot(this, name, scheduler, allocator, stream, queue, farEndRepeats);
        slots.add(fibre);
        fibres.add(fibre);
        return true;
    }

    /** Pulls out every fibre. */
    public void unplugAll() {
        List.copyOf(fibres).forEach(this::unplug);
    }

    /** Drains the loop and then pulls out every fibre, which costs the ports of other hubs no frame. */
    public void drainAndUnplugAll(Runnable then) {
        Runnable unplug = () -> {
            unplugAll();
            then.run();
        };
        if (slots.stream().noneMatch(slot -> slot.drainLoop(unplug))) {
            unplug.run();
        }
    }

    /** Keeps the slot of this name out of the loop, or lets it in again. Returns false if there is none. */
    public boolean setBypassed(String name, boolean bypassed) {
        Optional<Slot> found =
                slots.stream().filter(slot -> slot.name.equals(name)).findFirst();
        found.ifPresent(slot -> {
            LOG.info("Slot {} is {} by the operator", name, bypassed ? "bypassed" : "let in");
            slot.setBypassedByOperator(bypassed);
        });
        return found.isPresent();
    }

    /**
     * Shows the observer each frame once, where it enters the ring. The frame is valid only during the call. An
     * initialization frame is shown again whenever a port has changed it.
     *
     * @param bulkWanted bulk data is shown only while this is true, since tapping costs time for each frame at each
     *     slot. A data frame that is on a fibre when this becomes true is shown twice.
     */
    public void setTap(Consumer<Frame> observer, BooleanSupplier bulkWanted) {
        tap = observer;
        tapped = true;
        this.bulkWanted = bulkWanted;
    }

    /** The slots in loop order. */
    public List<SlotStatus> snapshot() {
        return slots.stream().map(Slot::status).toList();
    }

    /** The link errors of all fibres, past and present. */
    public Counters<LinkError> errors() {
        return errors;
    }

    /** Frames lost on fibres or in bypassed slots. */
    public Counters<Drop> drops() {
        return drops;
    }

    public Counters<Bypass> bypasses() {
        return bypasses;
    }

    boolean isTapped(Frame frame) {
        boolean bulk = frame.header().rCtl() == RCtl.SOLICITED_DATA && frame.payloadBytes() > MAX_SHORT_DATA_BYTES;
        return bulk ? bulkWanted.getAsBoolean() : tapped;
    }

    void tap(Frame frame) {
        tap.accept(frame);
    }

    void unplug(FibreSlot fibre) {
        LOG.info("Fibre {} is pulled out", fibre.name);
        fibre.close();
        slots.remove(fibre);
        fibres.remove(fibre);
    }

    /** Puts a slot into the ring. It is given a LIP if one is passing, and otherwise IDLE, since a LIP will follow. */
    void insert(Slot slot) {
        slot.bypass = null;
        slot.init.onLip();
        relink();
        slot.hold(lipOrIdle(upstreamOf(slot)));
    }

    void bypass(Slot slot, Bypass reason) {
        boolean wasInserted = slot.isInserted();
        boolean settled = !slot.init.isUnderWay();
        if (wasInserted || reason != Bypass.OFFLINE) {
            bypasses.increment(reason);
        }
        Slot upstream = wasInserted ? upstreamOf(slot) : slot;
        slot.bypass = reason;
        slot.init.onRemoved();
        if (wasInserted) {
            relink();
            if (upstream != slot) {
                initializeAfterChange(
                        upstream, slot instanceof FibreSlot ? RingChange.FIBRE_OUT : RingChange.PORT_OUT, settled);
            }
            admitSoon();
        }
    }

    /**
     * Causes the LIP for a change of the ring just after {@code upstream}. Normally a port of this process originates
     * it. During an initialization the hub sends one downstream itself, because a port may be waiting for a LIP that
     * left the ring with the slot. It also does so if no port of this process can.
     */
    void initializeAfterChange(Slot upstream, RingChange change, boolean settled) {
        Slot downstream = upstream.next;
        downstream.hold(Slot.IDLE);
        if (Slot.isLip(upstream.emitted)) {
            downstream.hold(upstream.emitted);
            return;
        }
        boolean anyPort = upstream.takesPart();
        for (Slot slot = downstream; true; slot = slot.next) {
            settled &= !slot.init.isUnderWay();
            if (settled && slot.originate(change)) {
                return;
            }
            anyPort |= slot.takesPart();
            if (slot == upstream) {
                break;
            }
        }
        if (anyPort) {
            downstream.hold(OrderedSet.LIP.word(change == RingChange.FIBRE_IN ? Lip.F7 : Lip.F8, Lip.F7));
            if (downstream.isInserted()) {
                downstream.hold(Slot.IDLE);
            }
        }
    }

    /** Lets the next waiting fibre join. They join one at a time, so that a failed initialization has one suspect. */
    void admitSoon() {
        if (!admissionDue) {
            admissionDue = true;
            scheduler.execute(() -> {
                admissionDue = false;
                if (!draining && !isFibreInitializing()) {
                    nextToJoin().ifPresent(this::drainFor);
                }
            });
        }
    }

    /** Drains the loop for a fibre to join. If no port of this process has an address yet, it joins at once. */
    private void drainFor(FibreSlot joiner) {
        for (Slot slot : slots) {
            if (slot.drainLoop(() -> onDrained(slot))) {
                draining = true;
                return;
            }
        }
        joiner.join();
    }

    private void onDrained(Slot originator) {
        draining = false;
        // If an initialization has begun meanwhile, its end calls admitSoon again.
        if (!isFibreInitializing()) {
            // The ports have paused for a LIP, so they get one even if the fibre has gone meanwhile.
            nextToJoin().ifPresentOrElse(FibreSlot::join, () -> originator.originate(RingChange.FIBRE_IN));
        }
    }

    private boolean isFibreInitializing() {
        return fibres.stream().anyMatch(fibre -> fibre.init.isUnderWay());
    }

    private Optional<FibreSlot> nextToJoin() {
        return fibres.stream().filter(FibreSlot::isWaitingToJoin).findFirst();
    }

    void onSlotInitialized() {
        if (slots.stream().noneMatch(slot -> slot.init.isUnderWay())) {
            // The master learns its address last, from the CLS that is now on its way there.
            scheduler.execute(() -> LOG.info(
                    "The loop is up: {}",
                    slots.stream().filter(Slot::isInserted).map(Slot::status).toList()));
        }
        admitSoon();
    }

    /**
     * Handles an initialization that does not end, though every fibre answers LIPs. The fibres that have just joined
     * are bypassed. If there are none, all are bypassed, and they rejoin one at a time.
     */
    void onInitializationStuck() {
        List<FibreSlot> inserted = fibres.stream().filter(Slot::isInserted).toList();
        inserted.forEach(FibreSlot::allowMoreTime);
        List<FibreSlot> newcomers =
                inserted.stream().filter(FibreSlot::hasJustJoined).toList();
        (newcomers.isEmpty() ? inserted : newcomers).forEach(fibre -> fibre.bypassFor(Bypass.INITIALIZATION));
    }

    private static int lipOrIdle(Slot upstream) {
        return Slot.isLip(upstream.emitted) ? upstream.emitted : Slot.IDLE;
    }

    private static Slot upstreamOf(Slot slot) {
        Slot upstream = slot;
        while (upstream.next != slot) {
            upstream = upstream.next;
        }
        return upstream;
    }

    private void relink() {
        List<Slot> ring = slots.stream().filter(Slot::isInserted).toList();
        for (int at = 0; at < ring.size(); at++) {
            ring.get(at).next = ring.get((at + 1) % ring.size());
        }
    }
}
