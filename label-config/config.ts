import { unreachableHotkey } from "./hotkeys.ts";
import { STYLE } from "./style.ts";
import { CHOICES, CONTROLS, HEADING_PREFIX, IMAGE } from "./vocabulary.ts";

interface Guard {
  readonly name: string;
  readonly state: "choice-selected" | "choice-unselected";
  readonly message: string;
}

const PICK_GUARDS: readonly Guard[] = [
  {
    name: "unanswered",
    state: "choice-unselected",
    message: "Click at least one image, or choose “None of them”.",
  },
  {
    name: "contradiction",
    state: "choice-selected",
    message: "You picked images and also “None of them”. Undo one or the other.",
  },
];

/**
 * The labeling config, the same for every audit. Each Repeater runs over a list in the task's data
 * that is empty for the other kinds of question, so their controls and hotkeys do not exist.
 *
 * Once a point question is answered, the server refuses to save this config again unless the
 * attributes' Repeater states its `indexFlag` and their `toName` contains it; and its settings page
 * shows an error unless `apiUrl` tells it that their choices are not listed here.
 */
export function buildLabelConfig(): string {
  return `<View className="coverage-task">
  <Style>${STYLE}</Style>
  <View className="coverage-prompt">
    <HyperText name="prompt" value="$prompt" valueType="text" inline="true" selectionEnabled="false"/>
  </View>
  <View className="coverage-stage">
    <View className="coverage-picture">
      <Image name="${IMAGE}" value="$image" zoom="false" zoomControl="false"/>
    </View>
    <Repeater on="$pick">
      <View className="coverage-tiles">
        <Choices name="${CONTROLS.tiles}" toName="${IMAGE}" choice="multiple" value="$tiles"/>
      </View>
    </Repeater>
  </View>
  <View className="coverage-answers">
    <Repeater on="$pick">
      <View className="coverage-row">
        <View className="coverage-buttons">
          <Choices name="${CONTROLS.none}" toName="${IMAGE}" choice="multiple">
            <Choice value="None of them" alias="${CHOICES.none}" hotkey="n"/>
          </Choices>
        </View>${PICK_GUARDS.map(blockSubmit).join("")}
      </View>
    </Repeater>
    <Repeater on="$any">
      <View className="coverage-row">
        <View className="coverage-buttons">
          <Choices name="${CONTROLS.any}" toName="${IMAGE}" choice="single-radio" required="true" requiredMessage="Choose Yes or No.">
            <Choice value="Yes, at least one" alias="${CHOICES.yes}" hotkey="y"/>
            <Choice value="No, not one" alias="${CHOICES.no}" hotkey="n"/>
          </Choices>
        </View>
      </View>
    </Repeater>
    <Repeater on="$attributes" indexFlag="{{idx}}">
      <View className="coverage-attribute">
        <View className="coverage-heading">
          <Text name="${HEADING_PREFIX}{{idx}}" value="$attributes[{{idx}}].name" valueType="text" selectionEnabled="false"/>
        </View>
        <View className="coverage-row">
          <View className="coverage-buttons">
            <Choices name="${CONTROLS.attributePrefix}{{idx}}" toName="${HEADING_PREFIX}{{idx}}" choice="single-radio" value="$attributes[{{idx}}].options" apiUrl="unused" required="true" requiredMessage="Choose a value, or “Can’t tell”, under every heading."/>
          </View>
        </View>
      </View>
    </Repeater>
  </View>
</View>`;
}

/**
 * Refuses Submit while the tiles and "none" are both in the guard's state. The editor enforces
 * `required` only on controls that it counts as visible, and nobody can satisfy this one.
 */
function blockSubmit({ name, state, message }: Guard, index: number): string {
  return `
        <View visibleWhen="${state}" whenTagName="${CONTROLS.tiles}" className="coverage-when">
          <View visibleWhen="${state}" whenTagName="${CONTROLS.none}" className="coverage-${name}">
            <Header value="${message}"/>
            <View className="coverage-guard">
              <Choices name="${name}" toName="${IMAGE}" required="true" requiredMessage="${message}">
                <Choice value="never" hotkey="${unreachableHotkey(-1 - index)}"/>
              </Choices>
            </View>
          </View>
        </View>`;
}
