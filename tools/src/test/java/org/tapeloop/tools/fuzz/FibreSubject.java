package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.appliance.assembly.InterconnectSettings;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.runtime.Counters;

/** 8B/10B into a hub that has loop ports of its own, or into a host's loop port at the end of its fibre. */
final class FibreSubject extends Subject {
    static final int HUB = 1;
    static final int WITH_HOST = 2;
    static final int WITH_FL_PORT = 4;

    /** It emits coded bytes, not words and frames. */
    static final int CODED = 8;

    /** The first byte of a WORD step. The others follow K28.5, or count R_RDYs. */
    static final int HOLD = 0;

    static final int SIGNAL = 1;
    static final int READY = 2;

    private static final int K28_5 = 0xBC << 24;

    /** Null without a hub. */
    private final @Nullable Interconnect loop;

    private final Map<Integer, Cable> cables = new TreeMap<>();
    private final LoopPort port;

    FibreSubject(int setup) {
        super(setup);
        if (!has(HUB)) {
            loop = null;
            port = newHostPort();
            nodes.start(Nodes.Kind.HOST, port);
            return;
        }
        loop = nodes.newInterconnect(new InterconnectSettings(
                TopologyKind.PUBLIC_LOOP, !has(WITH_FL_PORT), VlanTag.NONE, Map.of("changer", 0xEF)));
        Hub hub = loop.hub().orElseThrow();
        hub.setTap(frame -> {}, () -> true);
        nodes.startChanger();
        port = loop.loopPorts().get(has(WITH_FL_PORT) ? 1 : 0);
        if (has(WITH_HOST)) {
            LoopPort host = newHostPort();
            hub.add(host);
            nodes.start(Nodes.Kind.HOST, host);
        }
    }

    private LoopPort newHostPort() {
        PortSettings settings =
                PortSettings.nlPort("HOST", nodes.name(Nodes.Kind.HOST)).withCredit(8);
        return new LoopPort(sandbox.scheduler, settings, LoopListener.NONE);
    }

    @Override
    void take(Step step) {
        int channel = has(HUB) ? step.channel() % 2 : 0;
        Cable cable = cables.get(channel);
        if (step.action() == Step.Action.LINK) {
            change(channel, step);
        } else if (cable != null) {
            cable.take(step);
        }
    }

    private void change(int channel, Step step) {
        if (step.u8(0) == StepLink.LIP) {
            port.initializeLoop(step.u8(1), step.u8(2));
            return;
        }
        Optional.ofNullable(cables.remove(channel)).ifPresent(Cable::pull);
        if (step.u8(0) != StepLink.DOWN) {
            Cable cable = new Cable(channel);
            cables.put(channel, cable);
            if (has(HUB)) {
                loop.plug("fibre " + channel, cable.near);
            } else {
                port.attach(cable.near, sandbox.allocator);
            }
        }
    }

    /** Whatever a fibre has said, the hub must get its own ports going again without it. */
    @Override
    void fallSilent() {
        cables.values().forEach(cable -> cable.near.setCongested(false));
        sandbox.advance(Duration.ofSeconds(5));
        cables.values().forEach(Cable::pull);
        if (has(HUB)) {
            sandbox.await("the hub's ports are online", () -> port.isBypassed() || nodes.areOnline());
        }
    }

    /** A fibre to the subject. The far end codes the words and frames of steps, and decodes those that come back. */
    private final class Cable implements WordSink {
        private final int channel;
        private final StepStream near = new StepStream(this::onBytes);
        private final StepStream far = new StepStream(near::deliver);
        private final Fibre coder = new Fibre(
                sandbox.scheduler,
                sandbox.allocator,
                far,
                new Counters<>(LinkError.class),
                sandbox.drops,
                this,
                error -> {});

        Cable(int channel) {
            this.channel = channel;
        }

        void take(Step step) {
            switch (step.action()) {
                case RAW -> near.deliver(sandbox.buffer(step.bytes()));
                case FRAME -> coder.frame(Frames.of(step, sandbox.allocator));
                case FLOW -> near.setCongested(step.isOdd());
                default -> code(step.u8(0) % (READY + 1), step.u8(1) << 16 | step.u16(2));
            }
        }

        private void code(int kind, int value) {
            switch (kind) {
                case HOLD -> coder.hold(K28_5 | value);
                case SIGNAL -> coder.signal(K28_5 | value);
                default -> coder.ready(value & 0xFF);
            }
        }

        void pull() {
            coder.close();
            near.hangUp();
        }

        private void onBytes(ByteBuf bytes) {
            if (listener != null && !has(CODED)) {
                far.deliver(bytes);
            } else {
                emit(() -> new Step(Step.Action.RAW, channel, ByteBufUtil.getBytes(bytes)));
                bytes.release();
            }
        }

        private void emitWord(int kind, int value) {
            emit(() -> Step.of(Step.Action.WORD, channel, kind, value >> 16, value >> 8, value));
        }

        @Override
        public void hold(int word) {
            emitWord(HOLD, word);
        }

        @Override
        public void signal(int word) {
            emitWord(SIGNAL, word);
        }

        @Override
        public void ready(int count) {
            emitWord(READY, count);
        }

        @Override
        public void frame(Frame frame) {
            emit(() -> Frames.toStep(channel, frame));
        }
    }
}
