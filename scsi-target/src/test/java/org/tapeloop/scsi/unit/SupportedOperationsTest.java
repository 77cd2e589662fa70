package org.tapeloop.scsi.unit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.Rig;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalTask;

class SupportedOperationsTest {
    @ParameterizedTest
    @CsvSource({
        "all, 00 00 0000, 00000028 0000000000000006 0300000000000006 340000000001000A 340000060001000A A300000C0001000C",
        "one, 01 03 0005, 00 03 0006 03000000FF00",
        "a service action with its timeout, 82 34 0006, 00 83 000A 34060000000000FFFF00 000A0000 00000000 0000005A",
        "either kind, 03 00 0000, 00 03 0006 000000000000",
        "an unknown opcode, 81 C7 0000, 00 01 0000",
        "an unknown service action, 02 34 0007, 00 01 0000",
        "a service action where there is none, 03 00 0001, 00 01 0000"
    })
    void theTableIsReported(String what, String fields, String data) {
        assertThat(report(fields, 255).data()).as(what).isEqualTo(Bytes.hex(data));
    }

    @Test
    void eachDescriptorOfTheListCanHaveItsTimeout() {
        assertThat(report("80 00 0000", 64).data()).isEqualTo(Bytes.hex("""
                00000064
                00 00 0000 00 02 0006 000A0000 00000000 00000000
                03 00 0000 00 02 0006 000A0000 00000000 00000000
                34 00 0000 00 03 000A 000A0000 00000000 0000005A
                """));
    }

    @ParameterizedTest
    @ValueSource(strings = {"01 34 0000", "02 03 0000", "04 00 0000"})
    void anOptionThatDoesNotSuitTheCommandIsRefused(String fields) {
        assertThat(Rig.pointed(report(fields, 255))).isEqualTo("5/24/00 CA 00 02");
    }

    private static LocalTask report(String fields, int length) {
        Rig rig = new Rig();
        rig.unit.add(SupportedOperations.command());
        rig.unit.add(new CommandSpec("READ POSITION", "34 1F 00 00 00 00 00 FFFF 00", Command::good)
                .handlesServiceActions(6, 0)
                .timeout(Duration.ofSeconds(90)));
        return rig.host(1).send("A3 0C %s %08X 00 00".formatted(fields, length));
    }
}
