package org.tapeloop.scsi.unit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.Rig;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Designators;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.reserve.PersistentReservations;
import org.tapeloop.scsi.reserve.PersistentRules;
import org.tapeloop.scsi.reserve.ReservationType;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.TargetPortId;
import org.tapeloop.scsi.sense.SenseFormat;

/** One logical unit behind two Fibre Channel ports and an iSCSI port. One Fibre Channel host uses both of its two. */
class SeveralPortsTest {
    private static final String CONFLICT = "RESERVATION_CONFLICT";
    private static final String FC_HOST = "00 00000000000000 2100001B32010203 0000000000000000";
    private static final String ISCSI_HOST = "45 00 0018 69716E2E6162 2C692C3078 303030323364303030303031 00";

    private final SavedState memory = SavedState.inMemory(Runnable::run);
    private Rig rig;
    private TargetPort iscsiPort;
    private LocalInitiator first;
    private LocalInitiator second;
    private LocalInitiator iscsi;

    @BeforeEach
    void start() {
        rig = new Rig();
        Reservations classic = new Reservations(rig.unit);
        PersistentReservations persistent = new PersistentReservations(
                rig.unit, classic, memory, new PersistentRules(EnumSet.allOf(ReservationType.class), true, null));
        Inquiry inquiry = new Inquiry(Inquiry.SEQUENTIAL_ACCESS, command -> new byte[36])
                .page(
                        Inquiry.DEVICE_IDENTIFICATION,
                        command -> Bytes.concat(
                                Designators.nodeName(command.port()),
                                Designators.relativePort(command.port()),
                                Designators.portName(command.port())));
        List<ModePage> pages = List.of(new ModePage("19 06 00 00 00000000").protocolSpecific());
        ModeParameters modes = new ModeParameters(rig.unit, memory, ModeHeader.EMPTY, pages, Set.of());
        rig.unit
                .add(new CommandSpec("INQUIRY", "12 01 FF FFFF 00", inquiry::handle))
                .add(new CommandSpec("MODE SENSE", "1A 08 FF FF FF 00", modes::sense))
                .add(new CommandSpec("MODE SELECT", "15 11 00 00 FF 00", modes::select))
                .add(new CommandSpec("RESERVE", "16", classic::reserve))
                .add(new CommandSpec("IN", "5E 1F 0000000000 FFFF 00", persistent::readFullStatus)
                        .with(Trait.PASSES_PERSISTENT_RESERVATION))
                .add(new CommandSpec("OUT", "5F 1F FF 0000 FFFFFFFF 00", persistent::out)
                        .with(Trait.PASSES_PERSISTENT_RESERVATION));
        first = rig.host(0x2100_001B_3201_0203L);
        second = logIn(port(new TargetPortId.Fcp(Rig.PORT_NAME + 1, 2)), first.initiator());
        iscsiPort = port(new TargetPortId.Iscsi("iqn.t,t,0x0001", 0x103));
        iscsi = logIn(iscsiPort, new Initiator.Iscsi("iqn.ab", 0x0002_3D00_0001L));
    }

    private TargetPort port(TargetPortId id) {
        return new TargetPort(rig.port.nodeName(), id, LogicalUnit.absent("absent", SenseFormat.SHORTEST))
                .register(Lun.ZERO, rig.unit);
    }

    private LocalInitiator logIn(TargetPort port, Initiator initiator) {
        LocalInitiator host = LocalInitiator.attach(rig.scheduler, port, initiator);
        assertThat(host.takeAttentions()).containsExactly("6/29/00");
        return host;
    }

    /** PERSISTENT RESERVE OUT for exclusive access, with APTPL. */
    private static void out(LocalInitiator host, int action, long key, long actionKey) {
        String list = "%016X %016X 00000000 01 000000".formatted(key, actionKey);
        assertThat(host.send("5F %02X 03 0000 00000018 00".formatted(action), list)
                        .outcome())
                .isEqualTo("GOOD");
    }

    private void registerAllAndReserve(LocalInitiator holder, long key) {
        out(first, 0, 0, 1);
        out(second, 0, 0, 2);
        out(iscsi, 0, 0, 3);
        out(holder, 1, key, 0);
    }

    private List<String> access() {
        return List.of(first, second, iscsi).stream()
                .map(host -> host.send(Rig.TEST_UNIT_READY).outcome())
                .toList();
    }

    @Test
    void page83NamesTheSameUnitAndThePortThatWasAsked() {
        String unit = "01 03 00 08 5001020304050606";
        assertThat(first.send("12 01 83 00FF 00").data())
                .isEqualTo(Bytes.hex("01 83 0020" + unit + "01 14 00 04 00000001  01 13 00 08 5001020304050607"));
        assertThat(second.send("12 01 83 00FF 00").data())
                .isEqualTo(Bytes.hex("01 83 0020" + unit + "01 14 00 04 00000002  01 13 00 08 5001020304050608"));
        assertThat(iscsi.send("12 01 83 00FF 00").data())
                .isEqualTo(Bytes.hex(
                        "01 83 0028" + unit + "51 94 00 04 00000103  53 98 00 10 69716E2E74 2C742C3078 30303031 0000"));
    }

    @Test
    void aProtocolSpecificPageNamesThePortsProtocol() {
        assertThat(second.send("1A 08 19 00 FF 00").data()).endsWith(Bytes.hex("19 06 00 00 00000000"));
        assertThat(iscsi.send("1A 08 19 00 FF 00").data()).endsWith(Bytes.hex("19 06 05 00 00000000"));
        assertThat(iscsi.send("1A 08 99 00 FF 00").data()).endsWith(Bytes.hex("19 06 05 00 00000000"));
        assertThat(iscsi.send("15 10 00 00 0C 00", "00000000 19 06 05 00 00000000")
                        .outcome())
                .isEqualTo("GOOD");
        assertThat(first.send("15 10 00 00 0C 00", "00000000 19 06 05 00 00000000")
                        .outcome())
                .isEqualTo("5/26/00");
    }

    @Test
    void fullStatusGivesEachRegistrationsPortAndTransportIdAlsoAfterARestart() {
        registerAllAndReserve(iscsi, 3);
        String descriptors = "00000094"
                + ("0000000000000001 00000000 00 00 00000000 0001 00000018" + FC_HOST)
                + ("0000000000000002 00000000 00 00 00000000 0002 00000018" + FC_HOST)
                + ("0000000000000003 00000000 01 03 00000000 0103 0000001C" + ISCSI_HOST);
        assertThat(first.send("5E 03 0000000000 1000 00").data()).isEqualTo(Bytes.hex("00000003" + descriptors));
        start();
        assertThat(second.send("5E 03 0000000000 1000 00").data()).isEqualTo(Bytes.hex("00000000" + descriptors));
        assertThat(access()).containsExactly(CONFLICT, CONFLICT, "GOOD");
    }

    @Test
    void version2IsStoredAsTheDocsSay() {
        out(second, 0, 0, 2);
        out(iscsi, 0, 0, 3);
        out(second, 1, 2, 0);
        String secondNexus = FC_HOST + "00 0002 0008 5001020304050608";
        assertThat(memory.load("persistent-reservations.v2"))
                .contains(Bytes.hex("00000002" + secondNexus + "0000000000000002"
                        + ISCSI_HOST + "05 0103 000E 69716E2E74 2C742C3078 30303031 0000000000000003"
                        + "00000001" + secondNexus + "03 FFFFFFFF"));
    }

    @Test
    void anotherPortOrAnotherIsidIsAnotherNexus() {
        registerAllAndReserve(second, 2);
        assertThat(access()).containsExactly(CONFLICT, "GOOD", CONFLICT);
        out(iscsi, 4, 3, 2);
        assertThat(access()).containsExactly(CONFLICT, "6/2A/05", "GOOD");
        LocalInitiator otherSession = logIn(iscsiPort, new Initiator.Iscsi("iqn.ab", 0x0002_3D00_0002L));
        assertThat(otherSession.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo(CONFLICT);
    }

    @Test
    void logoutsAtOnePortLeaveTheOthersReservationButAResetDoesNot() {
        second.send("16");
        rig.port.clear(ClearingCause.LOGOUT, new Scope(first.initiator(), null));
        rig.port.clear(ClearingCause.THIRD_PARTY_LOGOUT, Scope.EVERYTHING);
        assertThat(access()).containsExactly(CONFLICT, "GOOD", CONFLICT);
        iscsiPort.clear(ClearingCause.RESET, new Scope(null, Lun.ZERO));
        iscsiPort.reset(Reset.LOGICAL_UNIT, Lun.ZERO);
        assertThat(access()).containsOnly("6/29/03");
        assertThat(access()).containsOnly("GOOD");
    }
}
