package org.tapeloop.lab.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.text.YamlNode;

/** Rules are read as people write and save them, and refused with the line and the choices. */
class RuleTest {
    private static final String RULES = """
            # Für den Test
            faults:
              - Fault: Bad_CRC
                Initiator: 2000525400FC0001
                frame: [FCP_DATA, fcp-rsp]
                opcode: 10, Write Filemarks
                every: 010
            """;

    private static List<Rule> read(String text) {
        return Rule.readAll(text.getBytes(StandardCharsets.UTF_8), "f.yaml");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true", "UTF-16BE,false"})
    void anyEncodingAndSpellingGivesTheSameRule(String charset, boolean mark) {
        byte[] text = ((mark ? "\uFEFF" : "") + RULES.replace("\n", "\r\n")).getBytes(Charset.forName(charset));
        Rule rule = Rule.readAll(text, "f.yaml").get(0);
        assertThat(rule.kind()).isEqualTo(FaultKinds.named("bad-crc"));
        assertThat(rule.find(RuleKey.INITIATOR)).hasToString("20:00:52:54:00:fc:00:01");
        assertThat(rule.find(RuleKey.FRAME)).containsExactlyInAnyOrder(FrameKind.FCP_DATA, FrameKind.FCP_RSP);
        assertThat(rule.find(RuleKey.OPCODE)).containsExactly(0x10);
        assertThat(rule.find(RuleKey.EVERY)).isEqualTo(10);
    }

    @Test
    void aCodePageIsNotGuessed() {
        assertThatThrownBy(() -> Rule.readAll(("\n" + RULES).getBytes(StandardCharsets.ISO_8859_1), "f.yaml"))
                .hasMessage("f.yaml, line 2: this is not UTF-8 or UTF-16; save it as UTF-8");
    }

    @Test
    void aListedRuleReadsBackFromJsonWithTabs() {
        Rule rule = read(RULES).get(0);
        String json = rule.fields().entrySet().stream()
                .map(field -> "\t\"%s\" : \"%s\"".formatted(field.getKey(), field.getValue()))
                .collect(Collectors.joining(",\n", "{\n", "\n}"));
        assertThat(read(json).get(0).fields()).isEqualTo(rule.fields());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            fault: dorp                            | 1: 'dorp' is not one of drop, delay, duplicate
            port: drive0                           | 1: the rule has no 'fault'; choose from drop
            fault: drop; fraem: abts               | 2: unknown key 'fraem'; did you mean 'frame'?
            fault: drop; nth: 1; NTH: 2            | 3: 'nth' is given twice
            fault: busy; frame: abts               | 2: busy takes no 'frame'; choose from port, initiator, opcode, nth
            fault: drop; frame: data               | 2: frame: 'data' is not one of fcp-cmnd, fcp-xfer-rdy
            fault: drop; opcode: 100               | 2: opcode: '100' is not one of test-unit-ready, rewind
            fault: drop; service: acc              | 2: service: 'acc' is not one of plogi, flogi
            fault: drop; service: rec; frame: abts | 3: no such frame belongs to a link service
            fault: drop; initiator: 20:00          | 2: initiator: '20:00' is not a port name
            fault: drop; nth:                      | 2: a value is needed here
            fault: drop; nth: 0                    | 2: nth: '0' is not a whole number from 1
            fault: drop; nth: 2; every: 3          | 1: give only one of nth, every and probability
            fault: drop; probability: 5            | 2: probability: '5' is not above 0 and at most 1
            fault: drop; seed: 5                   | 2: a seed needs a probability
            fault: delay                           | 1: delay needs 'delay'
            fault: delay; delay: 11min             | 2: delay: '11min' is not a time from 1ms to 10min
            fault: sense; sense: 10/00/00          | 2: sense: '10/00/00' is not a sense key
            fault: lip; lip: F7/03                 | 2: lip: 'F7/03' is no LIP
            fault: alpa-change; alpa: 03           | 2: alpa: '03' is not an AL_PA
            fault: tape-alert; flags: [3, 65]      | 2: flags: '65' is not a whole number from 1 to 64
            fault: logo; port: switch              | 2: logo acts on the library's ports
            fault: drop;   nth: 1                  | 2: this is not YAML
            fault: drop; ---; fault: busy          | 2: this is not YAML
            &a [*a]                                | 1: lines of 'key: value' are needed here
            ~# nothing~                            | 1: there is nothing but
            """)
    void aBadRuleIsRefused(String text, String message) {
        assertThatThrownBy(() -> read(text.replace("; ", "\n")))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith("f.yaml, line " + message);
    }

    @Test
    void textsAreBounded() {
        assertThatThrownBy(() -> read("#".repeat(YamlNode.MAX_BYTES + 1))).hasMessageContaining("longer than 128 KiB");
        assertThatThrownBy(() -> read("[".repeat(10_000))).isInstanceOf(IllegalArgumentException.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fault: lip                    | FABRIC       | lip does not apply to the fabric topology; it needs private-loop or public-loop
            fault: rscn-storm             | PRIVATE_LOOP | rscn-storm does not apply to the private-loop topology; it needs public-loop or fabric
            fault: withhold-credit        | VN2VN        | withhold-credit does not apply to the vn2vn topology
            fault: drop; port: switch     | ENODE        | drop at the switch does not apply to the enode topology
            fault: ignore; service: flogi | PRIVATE_LOOP | ignore of FLOGI does not apply to the private-loop topology
            """)
    void aFaultThatCannotFireInTheTopologyIsRefusedByName(String text, TopologyKind topology, String message) {
        Rule rule = read(text.replace("; ", "\n")).get(0);
        assertThatThrownBy(() -> rule.check(topology)).hasMessageStartingWith("f.yaml, line 1: " + message);
    }
}
