package org.tapeloop.scsi.unit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.Rig;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.sense.SenseKey;

class ConditionsTest {
    private static final String REQUEST_SENSE = "03 00 00 00 0E 00";
    private static final Sense LOADED = Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE);
    private static final Sense MODE = Sense.unitAttention(Asc.MODE_PARAMETERS_CHANGED);

    private Rig rig = new Rig();

    @Test
    void aLoginMeetsExactlyOneResetAttention() {
        LocalInitiator host = rig.attach(1);
        for (String expected : List.of("6/29/00", "6/29/07")) {
            rig.unit.raise(LOADED);
            rig.port.clear(ClearingCause.LOGOUT, new Scope(host.initiator(), null));
            rig.port.attach(host.initiator());
            rig.port.attach(host.initiator());
            assertThat(host.takeAttentions()).containsExactly(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({"POWER_ON,6/29/00", "LINK,6/29/02", "TARGET,6/29/03", "LOGICAL_UNIT,6/29/03"})
    void aResetLeavesExactlyOne(Reset kind, String expected) {
        List<LocalInitiator> hosts = List.of(rig.attach(1), rig.host(2));
        rig.unit.raise(LOADED);
        rig.port.clear(ClearingCause.RESET, Scope.EVERYTHING);
        rig.port.reset(kind, null);
        hosts.forEach(host -> assertThat(host.takeAttentions()).containsExactly(expected));
    }

    @Test
    void attentionsComeResetFirstThenByRankThenByAgeAndAreBounded() {
        rig = new Rig(new UnitRules(SenseFormat.SHORTEST).attentions(4, sense -> sense.equals(LOADED) ? 1 : 0));
        LocalInitiator host = rig.host(1);
        List.of(MODE, MODE, Sense.unitAttention(Asc.LOG_PARAMETERS_CHANGED), LOADED)
                .forEach(rig.unit::raise);
        rig.port.commandsCleared(host.initiator(), Lun.ZERO);
        rig.port.reset(Reset.LINK, null);
        assertThat(host.takeAttentions()).containsExactly("6/29/02", "6/28/00", "6/2A/01", "6/2A/02");
    }

    @Test
    void oneInitiatorOnTwoPortsIsTwoNexuses() {
        LocalInitiator first = rig.host(1);
        LocalInitiator second = LocalInitiator.attach(rig.scheduler, Rig.port(9).register(Lun.ZERO, rig.unit), 1);
        rig.unit.raise(MODE);
        rig.port.clear(ClearingCause.LOGOUT, new Scope(first.initiator(), Lun.ZERO));
        assertThat(first.takeAttentions()).isEmpty();
        assertThat(second.takeAttentions()).containsExactly("6/29/00", "6/2A/01");
    }

    @Test
    void requestSenseTakesTheAttentionAndSenseGoesWithTheStatus() {
        LocalInitiator host = rig.attach(1);
        assertThat(host.send(REQUEST_SENSE).dataHex()).isEqualTo("70 00 06 00 00 00 00 0A 00 00 00 00 29 00");
        assertThat(Rig.pointed(host.send("FF"))).isEqualTo("5/20/00 C0 00 00");
        assertThat(host.send(REQUEST_SENSE).dataHex()).isEqualTo("70 00 00 00 00 00 00 0A 00 00 00 00 00 00");
    }

    @Test
    void aDeferredErrorStopsTheNextCommandOrAnswersRequestSense() {
        Deque<Sense> errors = new ArrayDeque<>(Collections.nCopies(2, SenseKey.MEDIUM_ERROR.with(Asc.WRITE_ERROR)));
        LocalInitiator host = rig.host(1);
        rig.unit.deferredErrors(command -> Optional.ofNullable(errors.poll()));
        assertThat(host.send("00 01").outcome()).isEqualTo("5/24/00");
        assertThat(host.send(Rig.TEST_UNIT_READY).senseHex()).startsWith("71 00 03");
        assertThat(host.send(REQUEST_SENSE).dataHex()).startsWith("71 00 03").endsWith("0C 00");
        assertThat(host.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("GOOD");
    }

    @Test
    void reservedBitsAndServiceActionsArePointedAt() {
        rig.unit.add(new CommandSpec("REPORT", "A3 1F 0F 000000 FF", Command::good).serviceAction(5));
        LocalInitiator host = rig.host(1);
        assertThat(host.send("A3 05 0F 000000 FF 77").outcome()).isEqualTo("GOOD");
        assertThat(Rig.pointed(host.send("A3 06"))).isEqualTo("5/24/00 CC 00 01");
        assertThat(Rig.pointed(host.send("A3 05 5F"))).isEqualTo("5/24/00 CE 00 02");
        assertThat(Rig.pointed(host.send("A3 05 00 000001"))).isEqualTo("5/24/00 C0 00 03");
        assertThatThrownBy(() -> rig.unit.add(new CommandSpec("TWIN", "A3", Command::good)))
                .hasMessageContaining("TWIN");
    }

    @Test
    void reportsTheLunsOfItsPortAndAnswersForTheRest() {
        rig.unit.add(new CommandSpec("REPORT LUNS", "A0 00 FF 000000 FFFFFFFF 00 00", TargetPort::reportLuns));
        LocalInitiator host = rig.host(1);
        rig.port.register(Lun.of(3), new Rig().unit);
        assertThat(host.send("A0 00 00 000000 00000100").data())
                .isEqualTo(Bytes.hex("00000010 00000000 0000000000000000 0003000000000000"));
        assertThat(host.at(Lun.of(3)).takeAttentions()).containsExactly("6/29/00");
        assertThat(host.at(Lun.of(2)).send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("5/25/00");
        assertThat(host.at(Lun.of(2)).send(REQUEST_SENSE).dataHex())
                .startsWith("70 00 05")
                .endsWith("25 00");
        assertThat(rig.port.hasLogicalUnit(Lun.of(2))).isFalse();
    }

    @Test
    void aPreventOutlivesItsLoginUntilTooManyOthersHaveLeft() {
        MediumRemoval removal = new MediumRemoval(rig.unit);
        rig.unit.add(new CommandSpec("PREVENT", "1E 00 00 00 01 00", removal::handle));
        LocalInitiator host = rig.host(0);
        host.send("1E 00 00 00 01 00");
        rig.host(1).send("1E 00 00 00 00 00");
        rig.port.detach(host.initiator());
        for (int name = 1; name <= LogicalUnit.MAX_DETACHED; name++) {
            assertThat(removal.isPrevented()).isTrue();
            rig.port.detach(rig.attach(name).initiator());
        }
        assertThat(removal.isPrevented()).isFalse();
    }

    @Test
    void listenersHearEachEnd() {
        List<String> heard = new ArrayList<>();
        rig.unit.addListener(
                (command, status, sense) -> heard.add(command.name() + " " + (sense == null ? status : sense.code())));
        rig.host(1).send("FE");
        assertThat(heard).containsExactly("TEST UNIT READY 6/29/00", "TEST UNIT READY GOOD", "UNSUPPORTED 5/20/00");
    }
}
