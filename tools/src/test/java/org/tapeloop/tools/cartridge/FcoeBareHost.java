package org.tapeloop.tools.cartridge;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseParser;

/** The built-in host, over FCoE. */
public final class FcoeBareHost implements BareHost, AutoCloseable {
    private static final Duration LIMIT = Duration.ofMinutes(2);

    private final BuiltInHost host;
    private final List<RemoteTarget> targets;

    /** For a library with one drive. The changer has the lower port name. */
    public FcoeBareHost(SocketAddress address) throws IOException, InterruptedException {
        host = BuiltInHost.attach(new FcoeHostLink(address), BuiltInHost.newPortName());
        long start = System.nanoTime();
        while (host.discover(LIMIT).size() < 2) {
            assertThat(System.nanoTime() - start).as("waiting for both ports").isLessThan(LIMIT.toNanos());
            Thread.sleep(10);
        }
        targets = host.targets().stream()
                .sorted(Comparator.comparingLong(target -> target.portName().bits()))
                .toList();
    }

    @Override
    public Reply send(boolean toDrive, String cdb, byte[] dataOut) {
        ScsiResult result = host.execute(
                targets.get(toDrive ? 1 : 0),
                dataOut.length == 0
                        ? ScsiRequest.read(Lun.ZERO, Cdb.parse(cdb), cdb.matches("(08|8C|B8).*") ? 1 << 16 : 0, LIMIT)
                        : ScsiRequest.write(Lun.ZERO, Cdb.parse(cdb), Unpooled.wrappedBuffer(dataOut), LIMIT));
        if (!(result instanceof ScsiResult.Answered answer)) {
            return new Reply(result.toString(), ByteBuffer.allocate(0));
        }
        ByteBuffer data = ByteBuffer.wrap(ByteBufUtil.getBytes(answer.dataIn()));
        answer.dataIn().release();
        byte[] sense = answer.response().sense();
        int status = answer.response().status();
        return new Reply(
                status == 0
                        ? "GOOD"
                        : sense.length == 0
                                ? "status " + status
                                : SenseParser.parse(sense).orElseThrow().code(),
                data);
    }

    @Override
    public void close() {
        host.close();
    }
}
