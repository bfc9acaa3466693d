export default function Note({ name }) {
  const save = (event) => localStorage.setItem(name, event.target.value);
  return (
    <main>
      <h1>Note {name}</h1>
      <input defaultValue={localStorage.getItem(name) ?? ""} onInput={save} />
    </main>
  );
}
