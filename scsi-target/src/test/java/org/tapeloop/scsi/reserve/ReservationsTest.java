package org.tapeloop.scsi.reserve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.EnumSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.Rig;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.Trait;

class ReservationsTest {
    private static final int REGISTER = 0;
    private static final int RESERVE = 1;
    private static final int RELEASE = 2;
    private static final int CLEAR = 3;
    private static final int PREEMPT = 4;
    private static final int PREEMPT_AND_ABORT = 5;
    private static final int REGISTER_AND_IGNORE = 6;
    private static final String CONFLICT = "RESERVATION_CONFLICT";

    private final SavedState memory = SavedState.inMemory(Runnable::run);
    private Rig rig;
    private MediumRemoval removal;
    private LocalInitiator a;
    private LocalInitiator b;
    private LocalInitiator c;
    private int aptpl;

    @BeforeEach
    void start() {
        start(memory);
    }

    private void start(SavedState saved) {
        rig = new Rig();
        removal = new MediumRemoval(rig.unit);
        Reservations classic = new Reservations(rig.unit);
        PersistentReservations persistent = new PersistentReservations(
                rig.unit, classic, saved, new PersistentRules(EnumSet.allOf(ReservationType.class), true, null));
        List<Consumer<Command>> reports = List.of(
                persistent::readKeys,
                persistent::readReservation,
                persistent::reportCapabilities,
                persistent::readFullStatus);
        for (int action = 0; action < reports.size(); action++) {
            rig.unit.add(new CommandSpec("IN", "5E 1F 0000000000 FFFF 00", reports.get(action))
                    .serviceAction(action)
                    .with(Trait.PASSES_PERSISTENT_RESERVATION));
        }
        rig.unit
                .add(new CommandSpec("OUT", "5F 1F FF 0000 FFFFFFFF 00", persistent::out)
                        .with(Trait.PASSES_PERSISTENT_RESERVATION))
                .add(new CommandSpec("RESERVE", "16", classic::reserve))
                .add(new CommandSpec("RELEASE", "17", classic::release).with(Trait.PASSES_RESERVATION))
                .add(new CommandSpec("PREVENT", "1E 00 00 00 01 00", removal::handle))
                .add(new CommandSpec("READ", "08", Command::good).with(Trait.PASSES_WRITE_EXCLUSIVE))
                .add(new CommandSpec("WRITE", "0A", Command::good));
        a = rig.host(0xA);
        b = rig.host(0xB);
        c = rig.host(0xC);
    }

    private LocalTask begin(LocalInitiator host, int action, int type, long key, long actionKey) {
        return host.start(
                Cdb.parse("5F %02X %02X 0000 00000018 00".formatted(action, type)),
                Bytes.hex("%016X %016X 00000000 %02X 000000".formatted(key, actionKey, aptpl)));
    }

    private String out(LocalInitiator host, int action, int type, long key, long actionKey) {
        LocalTask task = begin(host, action, type, key, actionKey);
        rig.scheduler.settle();
        return task.outcome();
    }

    private byte[] in(int action) {
        return c.send("5E %02X 0000000000 1000 00".formatted(action)).data();
    }

    private void registerBothAndReserve(int type) {
        out(a, REGISTER, 0, 0, 1);
        out(b, REGISTER, 0, 0, 2);
        assertThat(out(a, RESERVE, type, 1, 0)).isEqualTo("GOOD");
    }

    @Test
    void reserveShutsOthersOutUntilItsHolderReleasesOrLogsOut() {
        a.send("16");
        assertThat(b.send("17").outcome()).isEqualTo("GOOD");
        assertThat(b.send("16").outcome()).isEqualTo(CONFLICT);
        rig.port.clear(ClearingCause.LOGOUT, new Scope(b.initiator(), null));
        assertThat(b.send("08").outcome()).isEqualTo(CONFLICT);
        a.send("17");
        assertThat(b.send("16").outcome()).isEqualTo("GOOD");
        rig.port.clear(ClearingCause.LOGOUT, new Scope(b.initiator(), null));
        assertThat(a.send("0A").outcome()).isEqualTo("GOOD");
    }

    @Test
    void theTwoMethodsExcludeEachOther() {
        a.send("16");
        assertThat(out(a, REGISTER, 0, 0, 1)).isEqualTo(CONFLICT);
        assertThat(a.send("5E").outcome()).isEqualTo(CONFLICT);
        a.send("17");
        out(a, REGISTER, 0, 0, 1);
        assertThat(a.send("16").outcome()).isEqualTo(CONFLICT);
        assertThat(b.send("17").outcome()).isEqualTo(CONFLICT);
    }

    @ParameterizedTest
    @CsvSource({"1,RW R- R-", "3,RW -- --", "5,RW RW R-", "6,RW RW --", "7,RW RW R-", "8,RW RW --"})
    void eachTypeAdmitsHolderRegistrantAndStranger(int type, String access) {
        registerBothAndReserve(type);
        assertThat(Stream.of(a, b, c)
                        .map(host -> (host.send("08").status() == Status.GOOD ? "R" : "-")
                                + (host.send("0A").status() == Status.GOOD ? "W" : "-"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo(access);
    }

    @Test
    void reportsInEachFormat() {
        registerBothAndReserve(3);
        assertThat(in(0)).isEqualTo(Bytes.hex("00000002 00000010 0000000000000001 0000000000000002"));
        assertThat(in(1)).isEqualTo(Bytes.hex("00000002 00000010 0000000000000001 00000000 00 03 0000"));
        assertThat(in(2)).isEqualTo(Bytes.hex("0008 01 80 EA01 0000"));
        assertThat(in(3)).hasSize(104).startsWith(Bytes.hex("""
                00000002 00000060 0000000000000001 00000000 01 03 00000000 0001 00000018
                0000000000000000 000000000000000A 0000000000000000"""));
    }

    @Test
    void keysMustMatch() {
        assertThat(out(a, REGISTER, 0, 5, 1)).isEqualTo(CONFLICT);
        assertThat(out(a, RESERVE, 3, 0, 0)).isEqualTo(CONFLICT);
        registerBothAndReserve(3);
        assertThat(out(a, REGISTER, 0, 0, 7)).isEqualTo(CONFLICT);
        assertThat(out(a, REGISTER_AND_IGNORE, 0, 0, 7)).isEqualTo("GOOD");
        assertThat(out(a, RESERVE, 3, 7, 0)).isEqualTo("GOOD");
        assertThat(out(a, RESERVE, 6, 7, 0)).isEqualTo(CONFLICT);
        assertThat(out(b, RESERVE, 3, 2, 0)).isEqualTo(CONFLICT);
        assertThat(out(b, RESERVE, 0x23, 2, 0)).isEqualTo("5/24/00");
        assertThat(out(b, PREEMPT, 3, 2, 9)).isEqualTo(CONFLICT);
        assertThat(out(b, PREEMPT, 3, 2, 0)).isEqualTo("5/26/00");
        assertThat(in(1)).endsWith(Bytes.hex("0000000000000007 00000000 00 03 0000"));
    }

    @Test
    void onlyTheHolderReleasesAndRegistrantsHearOfIt() {
        registerBothAndReserve(6);
        assertThat(out(b, RELEASE, 6, 2, 0)).isEqualTo("GOOD");
        assertThat(out(a, RELEASE, 3, 1, 0)).isEqualTo("5/26/04");
        assertThat(c.send("0A").outcome()).isEqualTo(CONFLICT);
        out(a, RELEASE, 6, 1, 0);
        assertThat(b.takeAttentions()).containsExactly("6/2A/04");
        assertThat(c.send("0A").outcome()).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @CsvSource({"6,GOOD", "8,RESERVATION_CONFLICT"})
    void unregisteringReleasesUnlessAllRegistrantsHold(int type, String stranger) {
        registerBothAndReserve(type);
        out(a, REGISTER, 0, 1, 0);
        assertThat(c.send("0A").outcome()).isEqualTo(stranger);
    }

    @Test
    void clearRemovesEverything() {
        registerBothAndReserve(3);
        out(b, CLEAR, 0, 2, 0);
        assertThat(a.takeAttentions()).containsExactly("6/2A/03");
        assertThat(in(0)).isEqualTo(Bytes.hex("00000003 00000000"));
    }

    @Test
    void preemptAndAbortTakesTheReservationTheTasksAndTheLock() {
        registerBothAndReserve(3);
        a.send("1E 00 00 00 01 00");
        begin(b, PREEMPT_AND_ABORT, 3, 2, 1);
        LocalTask write = a.start("0A");
        rig.scheduler.settle();
        assertThat(write.outcome()).isEqualTo("ABORTED");
        assertThat(removal.isPrevented()).isFalse();
        assertThat(a.takeAttentions()).containsExactly("6/2A/05", "6/2F/00");
        assertThat(in(1)).isEqualTo(Bytes.hex("00000003 00000010 0000000000000002 00000000 00 03 0000"));
    }

    @ParameterizedTest
    @CsvSource({"0,GOOD", "1,RESERVATION_CONFLICT"})
    void onlyAptplOutlastsPower(int bit, String stranger) {
        aptpl = bit;
        registerBothAndReserve(3);
        rig.port.clear(ClearingCause.POWER_ON, Scope.EVERYTHING);
        assertThat(c.send("0A").outcome()).isEqualTo(stranger);
        start();
        assertThat(c.send("0A").outcome()).isEqualTo(stranger);
        assertThat(a.send("0A").outcome()).isEqualTo("GOOD");
    }

    @Test
    void theLastRegistrationDecidesAptpl() {
        aptpl = 1;
        registerBothAndReserve(3);
        aptpl = 0;
        out(b, REGISTER, 0, 2, 3);
        start();
        assertThat(in(0)).isEqualTo(new byte[8]);
    }

    @Test
    void aRegistrationThatCannotBeStoredDoesNotHappen() {
        start(Rig.failingMemory());
        aptpl = 1;
        assertThat(out(a, REGISTER, 0, 0, 1)).isEqualTo("4/44/00");
        assertThat(in(0)).isEqualTo(new byte[8]);
    }

    @Test
    void damagedStoredReservationsAreNotSilentlyDropped() {
        memory.store("persistent-reservations.v1", Bytes.hex("00000001 00"), () -> {}, e -> {});
        assertThatThrownBy(this::start).hasMessageContaining("damaged");
    }

    @Test
    void registrationsAreBounded() {
        for (int name = 1; name <= PersistentReservations.MAX_REGISTRATIONS; name++) {
            assertThat(out(rig.host(0x100 + name), REGISTER, 0, 0, name)).isEqualTo("GOOD");
        }
        assertThat(out(a, REGISTER, 0, 0, 1)).isEqualTo("5/55/04");
    }
}
