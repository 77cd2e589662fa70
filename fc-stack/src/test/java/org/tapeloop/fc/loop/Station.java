package org.tapeloop.fc.loop;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;

/** A loop port with a stand-in for FC-2, which sends numbered frames and writes down what it hears. */
public final class Station implements Link.Listener, LoopListener {
    public final LoopPort port;
    public final SimProcess process;
    public final List<LinkEvent> events = new ArrayList<>();
    public final List<Lip> initializations = new ArrayList<>();

    /** The numbers of the frames received, by S_ID. */
    public final Map<Integer, List<Integer>> received = new HashMap<>();

    /** The port's end of its fibre, if it has one. */
    public SimSocket socket;

    public Consumer<Frame> onFrame = frame -> {};
    public long longestWaitNanos;
    public int tenancies;

    /** Whether streams go on after an initialization, as they do once FC-2 has authenticated. */
    public boolean streamsAcrossLips;

    public boolean sendsKept = true;

    private final TestFrames frames;
    private final Map<Integer, Integer> sent = new HashMap<>();
    private final Map<Integer, Integer> toStream = new LinkedHashMap<>();
    private int streamBytes;
    private LinkEvent.LoopUp up;

    public Station(SimProcess process, PortSettings settings, TestFrames frames) {
        this.process = process;
        this.frames = frames;
        port = new LoopPort(process, settings, this);
    }

    public void start() {
        port.start(this);
    }

    public void stop() {
        port.stop();
        up = null;
    }

    /** Null unless the last that FC-2 heard is that the loop is up. */
    public LinkEvent.LoopUp up() {
        return up;
    }

    public int alpa() {
        return port.alpa();
    }

    public String name() {
        return port.settings().name();
    }

    public boolean lip() {
        return port.initializeLoop(Lip.F7, Lip.source(alpa()));
    }

    public void send(int dId) {
        send(alpa(), dId, 8);
    }

    public void send(int sId, int dId, int bytes) {
        port.send(frames.frame(sId, dId, sent.merge(dId, 1, Integer::sum) - 1, new byte[bytes]));
    }

    /** Sends as a bulk sender does, only while the link is writable, until done or the loop initializes. */
    public void stream(int dId, int count, int bytes) {
        toStream.merge(dId, count, Integer::sum);
        streamBytes = bytes;
        pump();
    }

    private void pump() {
        toStream.replaceAll((dId, count) -> {
            int left = count;
            for (; left > 0 && port.isWritable(dId); left--) {
                send(alpa(), dId, streamBytes);
            }
            return left;
        });
    }

    public int sentTo(Station other) {
        return sent.getOrDefault(other.alpa(), 0);
    }

    public List<Integer> from(Station other) {
        return received.getOrDefault(other.alpa(), List.of());
    }

    public void forget() {
        events.clear();
        initializations.clear();
        received.clear();
        sent.clear();
        toStream.clear();
    }

    @Override
    public void onFrame(Frame frame) {
        received.computeIfAbsent(frame.header().sId(), key -> new ArrayList<>())
                .add(frame.header().parameter());
        onFrame.accept(frame);
        frame.release();
    }

    @Override
    public void onEvent(LinkEvent event) {
        if (event instanceof LinkEvent.Writable) {
            pump();
            return;
        }
        events.add(event);
        if (!(event instanceof LinkEvent.Unreachable)) {
            up = event instanceof LinkEvent.LoopUp loopUp ? loopUp : null;
            if (!streamsAcrossLips) {
                toStream.clear();
            }
        }
        if (event instanceof LinkEvent.LoopUp && sendsKept) {
            port.sendKept(frame -> true);
            pump();
        }
    }

    @Override
    public void onInitialized(Lip reason, long nanos) {
        initializations.add(reason);
    }

    @Override
    public void onArbitrationWon(long waitNanos) {
        tenancies++;
        longestWaitNanos = Math.max(longestWaitNanos, waitNanos);
    }

    @Override
    public String toString() {
        return name() + " " + port.state() + " " + Alpa.format(alpa());
    }
}
