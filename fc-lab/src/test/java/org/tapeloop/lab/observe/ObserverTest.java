package org.tapeloop.lab.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;

/** Links are observed, and exchanges tracked, with no fault machinery. */
class ObserverTest {
    private static final int HOST_ID = 0xE8;
    private static final int DRIVE_ID = 0x01;
    private static final Wwn HOST = new Wwn(0x3000_0000_0000_0011L);
    private static final String WRITE = "0000000000000000 00000001 0a0000280000" + "00".repeat(10) + "00002800";
    private static final String GOOD = "00".repeat(24);

    private static final class Wire implements Link {
        final List<Frame> sent = new ArrayList<>();
        Listener listener;

        @Override
        public void start(Listener port) {
            listener = port;
        }

        @Override
        public void stop() {
            listener = null;
        }

        @Override
        public void send(Frame frame) {
            sent.add(frame);
        }

        @Override
        public boolean isWritable(int portId) {
            return true;
        }

        @Override
        public Counters<LinkError> errors() {
            return new Counters<>(LinkError.class);
        }
    }

    private final VirtualScheduler time = new VirtualScheduler();
    private final Observer observer = new Observer(time::nanoTime);
    private final Wire wire = new Wire();
    private final List<Object> atPort = new ArrayList<>();
    private final List<TimedEvent> events = new ArrayList<>();
    private final Link link =
            new ObservedLink(wire, new PortIdentity("drive0", new Wwn(3), new Wwn(2), "TAPELOOP", "drive"), observer);

    @BeforeEach
    void start() {
        link.start(new Link.Listener() {
            @Override
            public void onFrame(Frame frame) {
                atPort.add(frame);
            }

            @Override
            public void onEvent(LinkEvent event) {
                atPort.add(event);
            }
        });
    }

    /** In an exchange that the host began. */
    private static Frame frame(boolean fromHost, int rCtl, int type, int oxId, String payload) {
        FrameHeader header = new FrameHeader(
                rCtl,
                fromHost ? DRIVE_ID : HOST_ID,
                0,
                fromHost ? HOST_ID : DRIVE_ID,
                type,
                fromHost ? 0 : FCtl.RESPONDER,
                0,
                0,
                0,
                oxId,
                FrameHeader.UNASSIGNED,
                0);
        return new Frame(
                Sof.I3, header, Unpooled.wrappedBuffer(HexFormat.of().parseHex(payload.replace(" ", ""))), Eof.T);
    }

    private static Frame command(int oxId) {
        return frame(true, RCtl.UNSOLICITED_COMMAND, FcType.FCP, oxId, WRITE);
    }

    private static Frame status(int oxId) {
        return frame(false, RCtl.COMMAND_STATUS, FcType.FCP, oxId, GOOD);
    }

    private List<ObservedFrame> observed() {
        return events.stream().map(event -> ((FrameEvent) event).observed()).toList();
    }

    @Test
    void framesAndLinkEventsPassUnchangedAndAreReportedWithTheirTimes() {
        observer.addListener(events::add);
        long start = time.nanoTime();
        Frame command = command(1);
        Frame status = status(1);
        wire.listener.onFrame(command);
        time.advance(Duration.ofNanos(700));
        link.send(status);
        wire.listener.onEvent(new LinkEvent.Down());

        assertThat(atPort).containsExactly(command, new LinkEvent.Down());
        assertThat(wire.sent).containsExactly(status);
        assertThat(events).extracting(event -> event.nanos() - start).containsExactly(0L, 700L, 700L);
        assertThat(events.get(2)).isEqualTo(new PortEvent(start + 700, "drive0", new LinkEvent.Down()));
    }

    @Test
    void aRecoveryIsTiedToItsCommandAndToAHostThatLoggedInBeforeAnyoneListened() {
        wire.listener.onFrame(
                frame(true, RCtl.ELS_REQUEST, FcType.ELS, 1, "03000000" + "00".repeat(16) + "3000000000000011"));
        observer.addListener(events::add);
        wire.listener.onFrame(command(2));
        wire.listener.onFrame(command(3));
        wire.listener.onFrame(frame(true, RCtl.ELS_REQUEST, FcType.ELS, 4, "13000000 000000e8 0002ffff"));
        link.send(frame(false, RCtl.ELS_REPLY, FcType.ELS, 4, "02000000"));
        wire.listener.onFrame(frame(true, RCtl.ABTS, FcType.BLS, 3, ""));

        assertThat(observed())
                .allMatch(frame -> HOST.equals(frame.host()) && frame.port().equals("drive0"))
                .extracting(
                        ObservedFrame::kind,
                        ObservedFrame::service,
                        frame -> frame.command().number())
                .containsExactly(
                        tuple(FrameKind.FCP_CMND, ElsCommand.UNKNOWN, 1L),
                        tuple(FrameKind.FCP_CMND, ElsCommand.UNKNOWN, 2L),
                        tuple(FrameKind.LS_REQUEST, ElsCommand.REC, 1L),
                        tuple(FrameKind.LS_ACC, ElsCommand.REC, 1L),
                        tuple(FrameKind.ABTS, ElsCommand.UNKNOWN, 2L));
    }

    @Test
    void aStatusIsNotTiedToACommandFromBeforeAPauseInListening() {
        Consumer<TimedEvent> listener = events::add;
        observer.addListener(listener);
        wire.listener.onFrame(command(1));
        observer.removeListener(listener);
        wire.listener.onFrame(command(1));
        observer.addListener(listener);
        link.send(status(1));

        assertThat(observed()).extracting(frame -> frame.command() != null).containsExactly(true, false);
    }

    @Test
    void theTrackerBeginsAnywhereAndForgetsTheOldestExchange() {
        ExchangeTracker tracker = new ExchangeTracker(2, new Hosts(), () -> 1);
        assertThat(tracker.follow("drive0", Direction.TO_HOST, status(1)).command())
                .isNull();
        for (int oxId = 1; oxId <= 3; oxId++) {
            tracker.follow("drive0", Direction.FROM_HOST, command(oxId));
        }
        assertThat(Stream.of(1, 2, 3)
                        .map(oxId -> tracker.answeredBy(status(oxId).header()).command() != null))
                .containsExactly(false, true, true);
    }
}
