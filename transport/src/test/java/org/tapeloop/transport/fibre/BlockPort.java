package org.tapeloop.transport.fibre;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Random;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.transport.PortThread;

/** A loop port that sends blocks of frames and answers each whole block with one short frame, as a drive does. */
final class BlockPort implements Link.Listener {
    static final int FRAME_BYTES = 2048;

    final LoopPort port;

    // Read by the test's thread.
    volatile LinkEvent.LoopUp up;
    volatile boolean down;
    volatile long goodFrames;
    volatile int answers;

    private final ByteBuf data = Unpooled.directBuffer(FRAME_BYTES);
    private int target;
    private int framesPerBlock;
    private int blocksLeft;
    private int sentOfBlock;

    BlockPort(Scheduler scheduler, String name, long portName) {
        port = new LoopPort(scheduler, PortSettings.nlPort(name, new Wwn(portName)), LoopListener.NONE);
        byte[] bytes = new byte[FRAME_BYTES];
        new Random(1).nextBytes(bytes);
        data.writeBytes(bytes);
    }

    /** A started port in a slot of the hub. */
    static BlockPort add(PortThread node, Hub hub, String name, long portName) {
        BlockPort port = new BlockPort(node, name, portName);
        node.run(() -> {
            hub.add(port.port);
            port.port.start(port);
        });
        return port;
    }

    boolean seesPorts(int count) {
        LinkEvent.LoopUp now = up;
        return now != null && now.positionMap().size() == count;
    }

    void write(int alpa, int blocks, int frames) {
        target = alpa;
        framesPerBlock = frames;
        blocksLeft = blocks;
        sentOfBlock = 0;
        answers = 0;
        sendBlock();
    }

    private void sendBlock() {
        while (blocksLeft > 0 && sentOfBlock < framesPerBlock && port.isWritable(target)) {
            sentOfBlock++;
            send(
                    target,
                    RCtl.SOLICITED_DATA,
                    sentOfBlock == framesPerBlock ? FCtl.END_SEQUENCE : 0,
                    data.retainedDuplicate());
        }
    }

    private void send(int dId, int rCtl, int fCtl, ByteBuf payload) {
        port.send(new Frame(
                Sof.I3,
                new FrameHeader(rCtl, dId, 0, port.alpa(), FcType.FCP, fCtl, 0, 0, sentOfBlock, 1, 1, 0),
                payload,
                Eof.T));
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // only the port's thread writes
    public void onFrame(Frame frame) {
        FrameHeader header = frame.header();
        if (header.rCtl() == RCtl.COMMAND_STATUS) {
            answers++;
            blocksLeft--;
            sentOfBlock = 0;
            sendBlock();
        } else if (frame.payload().equals(data)) {
            goodFrames++;
        }
        if (header.has(FCtl.END_SEQUENCE)) {
            send(header.sId(), RCtl.COMMAND_STATUS, 0, Unpooled.EMPTY_BUFFER);
        }
        frame.release();
    }

    @Override
    public void onEvent(LinkEvent event) {
        if (event instanceof LinkEvent.Writable) {
            sendBlock();
        } else if (!(event instanceof LinkEvent.Unreachable)) {
            blocksLeft = 0;
            down = event instanceof LinkEvent.Down;
            up = event instanceof LinkEvent.LoopUp loopUp ? loopUp : null;
        }
    }
}
