package org.tapeloop.appliance.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** A simulated library with its cartridge loaded, and a host whose commands return their results. */
final class Bench implements AutoCloseable {
    static final Wwn HOST = new Wwn(0x3000_0000_0000_0001L);
    static final int BLOCK_BYTES = 5000;
    static final String TEST_UNIT_READY = "00";
    static final String REWIND = "01";
    static final String READ = "08 00 001388";

    /** @param status -1 if there was no answer */
    record Answer(int status, String sense, String data) {
        boolean isGood() {
            return status == 0;
        }
    }

    final VirtualLibrary library;
    final FcpInitiator host;

    Bench(TopologyKind topology) {
        this(topology, AccessPolicy.OPEN);
    }

    Bench(TopologyKind topology, AccessPolicy policy) {
        library = new VirtualLibrary(topology, policy);
        host = library.attachHost("host", HOST, false, link -> link);
        untilGood(VirtualLibrary.CHANGER, move(Element.cell(0), Element.drive(0)));
        untilGood(VirtualLibrary.DRIVE, REWIND);
    }

    String move(Element from, Element to) {
        AddressMap addresses = library.changer().addresses();
        return "A5 00 0000 %04X %04X".formatted(addresses.addressOf(from), addresses.addressOf(to));
    }

    ArmedRule arm(String fields) {
        return library.faults()
                .arm(Rule.readAll(("{" + fields + "}").getBytes(StandardCharsets.UTF_8), ""))
                .get(0);
    }

    void clear() {
        library.faults().clear(library.faults().rules());
    }

    void advance(long millis) {
        library.scheduler().advance(Duration.ofMillis(millis));
    }

    void untilGood(Wwn port, String cdb) {
        assertThat(IntStream.range(0, 5)
                        .anyMatch(attempt -> ask(host, port, cdb, 0).isGood()))
                .as(cdb)
                .isTrue();
    }

    Answer drive(String cdb) {
        return ask(host, VirtualLibrary.DRIVE, cdb, cdb.equals(READ) ? BLOCK_BYTES : 0);
    }

    Answer ask(FcpInitiator initiator, Wwn port, String cdb, int bytes) {
        return await(initiator, port, ScsiRequest.read(Lun.ZERO, Cdb.parse(cdb), bytes, Duration.ofMinutes(2)));
    }

    static String block(int number) {
        return "%02x".formatted(number).repeat(BLOCK_BYTES);
    }

    Answer write(int number) {
        ByteBuf data = Unpooled.wrappedBuffer(HexFormat.of().parseHex(block(number)));
        return await(
                host,
                VirtualLibrary.DRIVE,
                ScsiRequest.write(Lun.ZERO, Cdb.parse("0A 00 001388"), data, Duration.ofMinutes(2)));
    }

    private Answer await(FcpInitiator initiator, Wwn port, ScsiRequest request) {
        List<ScsiResult> results = new ArrayList<>();
        initiator.targets().stream()
                .filter(target -> target.portName().equals(port))
                .findFirst()
                .orElseThrow()
                .execute(request, results::add);
        assertThat(library.scheduler().runUntil(() -> !results.isEmpty(), Duration.ofMinutes(10)))
                .isTrue();
        if (!(results.get(0) instanceof ScsiResult.Answered answered)) {
            return new Answer(-1, "", "");
        }
        String data = ByteBufUtil.hexDump(answered.dataIn());
        answered.dataIn().release();
        return new Answer(
                answered.response().status(),
                ByteBufUtil.hexDump(answered.response().sense()),
                data);
    }

    long position() {
        return library.drive().snapshot().tape().position().objects();
    }

    /** The blocks from the beginning to the first thing that is not one. */
    List<String> readTape() {
        untilGood(VirtualLibrary.DRIVE, REWIND);
        return Stream.generate(() -> drive(READ))
                .takeWhile(Answer::isGood)
                .map(Answer::data)
                .toList();
    }

    @Override
    public void close() {
        library.close();
        assertThat(library.usedBufferBytes()).as("leaked").isZero();
    }
}
