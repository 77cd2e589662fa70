package org.tapeloop.scsi.mode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.Rig;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.scsi.unit.SavedState;

class ModeParametersTest {
    private static final String CURRENT = "1A 08 3F FF FF 00";
    private static final String DEFAULTS = "13 00 10 00 81 04 00 01 00 00 02 02 00 00 4A 01 00 02 00 07";

    private Rig rig = new Rig();
    private final SavedState memory = SavedState.inMemory(Runnable::run);
    private int blockLength;
    private LocalInitiator host = start(memory);

    private final class TapeHeader implements ModeHeader {
        @Override
        public int deviceSpecific(Nexus nexus) {
            return 0x10;
        }

        @Override
        public byte[] blockDescriptor(Nexus nexus) {
            return Bytes.number(blockLength, 8);
        }

        @Override
        public Runnable select(Nexus nexus, ParameterList header, ParameterList descriptor) {
            return () -> blockLength = descriptor.length() == 0 ? blockLength : descriptor.u24(5);
        }
    }

    private LocalInitiator start(SavedState saved, ModeParameters.Option... options) {
        rig = new Rig();
        List<ModePage> pages = List.of(
                new ModePage("01 04 0001 0000")
                        .changeable("00 00 FFFF 0000")
                        .savable()
                        .check(page -> {
                            if (page.u16(2) == 0) {
                                throw page.invalid(2);
                            }
                        }),
                new ModePage("02 02 00 00")
                        .changeable("00 00 0F 00")
                        .ignored("00 00 00 80")
                        .perNexus(),
                new ModePage("4A 01 0002 00 00").changeable("00 00 0000 01 00").live(page -> page[5] = 7));
        ModeParameters mode = new ModeParameters(rig.unit, saved, new TapeHeader(), pages, Set.of(options));
        rig.unit
                .add(new CommandSpec("MODE SENSE(6)", "1A 08 FF FF FF 00", mode::sense))
                .add(new CommandSpec("MODE SENSE(10)", "5A 08 FF FF 000000 FFFF 00", mode::sense))
                .add(new CommandSpec("MODE SELECT(6)", "15 11 0000 FF 00", mode::select))
                .add(new CommandSpec("MODE SELECT(10)", "55 11 0000000000 FFFF 00", mode::select));
        return rig.host(1);
    }

    private String select(int flags, String list) {
        return Rig.pointed(host.send("15 %02X 0000 %02X 00".formatted(flags, Bytes.hex(list).length), list));
    }

    @ParameterizedTest
    @CsvSource({
        "1A 00 01 00 FF 00, 11 00 10 08 0000000000000000 81 04 0001 0000",
        "1A 08 3F 00 FF 00, 0D 00 10 00 81 04 0001 0000 02 02 0000",
        "1A 08 7F FF FF 00, 13 00 10 00 81 04 FFFF 0000 02 02 0F00 4A 01 0002 0100",
        "1A 08 8A 01 FF 00, 09 00 10 00 4A 01 0002 0000",
        "1A 08 FF 00 FF 00, 09 00 10 00 81 04 0001 0000",
        "1A 00 01 00 03 00, 11 00 10",
        "5A 00 02 00 000000 0100 00, 0012 00 10 0000 0008 0000000000000000 02 02 0000"
    })
    void senses(String cdb, String data) {
        assertThat(host.send(cdb).data()).isEqualTo(Bytes.hex(data));
    }

    @ParameterizedTest
    @CsvSource({
        "1A 00 00 00 FF 00, 5/24/00 CD 00 02",
        "1A 00 0A 00 FF 00, 5/24/00 C0 00 03",
        "1A 00 3F 01 FF 00, 5/24/00 C0 00 03",
        "1A 00 C2 00 FF 00, 5/39/00 CF 00 02"
    })
    void refusesToSense(String cdb, String outcome) {
        assertThat(Rig.pointed(host.send(cdb))).isEqualTo(outcome);
    }

    @ParameterizedTest
    @CsvSource({
        "0x00, 00000000, 5/24/00 CC 00 01",
        "0x10, 000000, 5/1A/00 C0 00 04",
        "0x10, 03000000, 5/26/00 80 00 00",
        "0x10, 00000004 00000000, 5/26/00 80 00 03",
        "0x10, 00000008 00000000, 5/1A/00 C0 00 04",
        "0x10, 00000008 0000000000000200 01 04 0005 0000 03 02 0000, 5/26/00 8D 00 12",
        "0x10, 00000000 81 04 0005 0000, 5/26/00 8F 00 04",
        "0x10, 00000000 01 05 0005 0000 00, 5/26/00 80 00 05",
        "0x10, 00000000 01 04 0005 00, 5/1A/00 C0 00 04",
        "0x10, 00000000 01 04 0005 0001, 5/26/00 80 00 08",
        "0x10, 00000000 02 02 01 00 01 04 0000 0000, 5/26/00 80 00 0A",
        "0x10, 00000000 4A 01 0002 01 00, 5/26/00 8A 00 09",
        "0x11, 00000000 02 02 01 00, 5/39/00 C8 00 01"
    })
    void aRefusedListChangesNothing(int flags, String list, String outcome) {
        assertThat(select(flags, list)).isEqualTo(outcome);
        assertThat(host.send(CURRENT).dataHex()).isEqualTo(DEFAULTS);
        assertThat(blockLength).isZero();
    }

    @Test
    void othersHearOfSharedChangesOnly() {
        LocalInitiator other = rig.host(2);
        assertThat(select(0x10, "00000000 01 04 0001 0000 02 02 05 80")).isEqualTo("GOOD");
        assertThat(other.send(CURRENT).dataHex()).isEqualTo(DEFAULTS);
        assertThat(host.send("1A 08 02 00 FF 00").dataHex()).endsWith("02 02 05 00");
        host.send("55 10 0000000000 0010 00", "0000 00 10 0000 0008 0000000000000200");
        assertThat(blockLength).isEqualTo(512);
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        assertThat(host.takeAttentions()).isEmpty();
    }

    @Test
    void clearingOneInitiatorLeavesSharedValues() {
        select(0x10, "00000000 01 04 0009 0000 02 02 05 00");
        rig.port.clear(ClearingCause.LOGOUT, new Scope(host.initiator(), null));
        assertThat(host.send(CURRENT).dataHex()).contains("81 04 00 09 00 00 02 02 00 00");
        rig.port.clear(ClearingCause.RESET, Scope.EVERYTHING);
        assertThat(host.send(CURRENT).dataHex()).isEqualTo(DEFAULTS);
    }

    @Test
    void savedValuesReturnAfterARestart() {
        assertThat(select(0x11, "00000000 01 04 0009 0000")).isEqualTo("GOOD");
        select(0x10, "00000000 01 04 0003 0000");
        assertThat(start(memory).send("1A 08 01 00 FF 00").dataHex()).endsWith("81 04 00 09 00 00");
    }

    @Test
    void savedValuesInErrorGiveWayToTheDefaults() {
        memory.store("mode-pages.v1", Bytes.hex("01 04 0000 0000"), () -> {}, e -> {});
        assertThat(start(memory).send(CURRENT).dataHex()).isEqualTo(DEFAULTS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "01 04 0000 0000 %s", // fails its check
                "01 04 0009 0001 %s", // changes what is fixed
                "01 02 0009 %s",
                "02 02 0100 %s", // cannot be saved
                "30 02 0000 %s",
                "4A 01 0002 0100 %s",
                "%s 01 04 00",
                "%s 4A 01"
            })
    void aSavedPageThatDoesNotSuitTakesNoOtherWithIt(String stored) {
        memory.store("mode-pages.v1", Bytes.hex(stored.formatted("01 04 0007 0000")), () -> {}, e -> {});
        assertThat(start(memory).send("1A 08 01 00 FF 00").dataHex()).endsWith("81 04 00 07 00 00");
    }

    @Test
    void aFailedSaveChangesNothing() {
        host = start(Rig.failingMemory());
        assertThat(select(0x11, "00000000 01 04 0009 0000")).startsWith("4/44/00");
        assertThat(host.send(CURRENT).dataHex()).isEqualTo(DEFAULTS);
    }

    @Test
    void optionsLoosenOrTightenTheRules() {
        host = start(memory, ModeParameters.Option.values());
        assertThat(select(0x00, "09 00 10 00 81 04 0002 0000")).isEqualTo("GOOD");
        assertThat(select(0x10, "00000000 01 04 0002 0000 02 02 00 00")).isEqualTo("5/1A/00 C0 00 04");
        assertThat(host.send("1A 00 00 00 0C 00").data()).isEqualTo(Bytes.hex("0B 00 10 08 0000000000000000"));
    }
}
